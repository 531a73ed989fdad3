package org.vbam.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Map;
import java.util.zip.CRC32C;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.vbam.state.SnapshotFormat.DamagedException;

class SnapshotFormatTest {
  private static byte[] encode(long[] bits, long count, Map<String, String> texts) {
    Snapshot snapshot = Snapshot.forSaving();
    snapshot
        .child("a")
        .keep("values", Arrays.stream(bits).mapToDouble(Double::longBitsToDouble).toArray());
    snapshot.keep("count", count);
    snapshot.keep("texts", texts);
    return SnapshotFormat.encode(snapshot);
  }

  @Property(seed = "1", tries = 200)
  void everyValueComesBack(
      @ForAll long[] bits, @ForAll long count, @ForAll @Size(max = 4) Map<String, String> texts) {
    Snapshot back = SnapshotFormat.decode(encode(bits, count, texts));
    assertThat(back.keep("a/values", new double[0]))
        .isEqualTo(Arrays.stream(bits).mapToDouble(Double::longBitsToDouble).toArray());
    assertThat(back.keep("count", 0L)).isEqualTo(count);
    assertThat(back.keep("texts", Map.of())).isEqualTo(texts);
  }

  @Property(seed = "2", tries = 300)
  void anyFlippedBitOrCutIsNoticed(
      @ForAll @Size(max = 9) long[] bits, @ForAll @IntRange(max = 10_000) int place) {
    byte[] bytes = encode(bits, 1, Map.of("k", "v"));
    assertThatThrownBy(() -> SnapshotFormat.decode(Arrays.copyOf(bytes, place % bytes.length)))
        .isInstanceOf(DamagedException.class);
    bytes[place / 8 % bytes.length] ^= (byte) (1 << place % 8);
    assertThatThrownBy(() -> SnapshotFormat.decode(bytes)).isInstanceOf(DamagedException.class);
  }

  @Example
  void aLaterVersionIsRefusedAndNotTakenForDamage() {
    byte[] bytes = encode(new long[0], 1, Map.of());
    ByteBuffer buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(8, 99);
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, bytes.length - 4);
    buffer.putInt(bytes.length - 4, (int) crc.getValue());
    assertThatThrownBy(() -> SnapshotFormat.decode(bytes))
        .isNotInstanceOf(DamagedException.class)
        .hasMessageContaining("version 99");
  }
}
