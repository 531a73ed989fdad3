package org.vbam.tables;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.vbam.core.InvalidInputException;

/**
 * Reads NumPy's .npy format, versions 1 to 3, a block of rows at a time: arrays of up to three
 * dimensions, and records of numbers. Bytes after the rows that the header counts are ignored. An
 * array of three dimensions is read as a table with a row for each pair of its first two indices.
 */
final class NpyReader implements RowReader {
  private static final int MAX_HEADER = 1 << 24;
  private static final int BLOCK_BYTES = 1 << 22;

  private static final Pattern SHAPE =
      Pattern.compile("'shape'\\s*:\\s*\\(((?:\\s*\\d{1,18}L?\\s*(?:,|(?=\\)))){0,64})\\s*\\)");
  private static final Pattern ORDER = Pattern.compile("'fortran_order'\\s*:\\s*(True|False)");
  private static final Pattern DESCRIPTION = Pattern.compile("'descr'\\s*:\\s*(?:'([^']*)'|(\\[))");
  private static final Pattern FIELD =
      Pattern.compile(
          "\\G\\s*\\(\\s*(?:'((?:[^'\\\\]++|\\\\.)*+)'|\"([^\"]*)\")\\s*,\\s*'([^']*)'\\s*\\)\\s*,?");
  private static final Pattern NUMBER_TYPE = Pattern.compile("[<>|](f[48]|[iu][1248]|b1)");

  private record Type(ByteOrder order, char kind, int size) {
    double read(ByteBuffer bytes, int at) {
      bytes.order(order);
      if (kind == 'f') {
        return size == Double.BYTES ? bytes.getDouble(at) : bytes.getFloat(at);
      }
      long value =
          switch (size) {
            case 1 -> bytes.get(at);
            case 2 -> bytes.getShort(at);
            case 4 -> bytes.getInt(at);
            default -> bytes.getLong(at);
          };
      return (double) value + (kind == 'u' && value < 0 ? Math.scalb(1.0, Byte.SIZE * size) : 0);
    }
  }

  private final InputFile file;
  private final List<String> names = new ArrayList<>();
  private final List<Type> types = new ArrayList<>();
  private final List<Long> stackShape;
  private final long rows;
  private final boolean byColumn;
  private final int rowBytes;
  private final ByteBuffer block;
  private long dataStart;
  private long row;
  private int blockRows;
  private int rowInBlock;

  NpyReader(InputFile file) throws IOException {
    this.file = file;
    String header = readHeader(file.stream());
    long[] shape =
        Arrays.stream(find(SHAPE, header).group(1).split("[\\sL,]+", -1))
            .filter(size -> !size.isEmpty())
            .mapToLong(Long::parseLong)
            .toArray();
    readTypes(header, shape);
    stackShape = shape.length < 3 ? List.of() : Arrays.stream(shape).boxed().toList();
    if (shape.length == 3 && (double) shape[0] * (double) shape[1] > Long.MAX_VALUE / 2.0) {
      throw damaged();
    }
    rows = shape.length == 0 ? 1 : shape[0] * (shape.length == 3 ? shape[1] : 1);
    byColumn = shape.length >= 2 && find(ORDER, header).group(1).equals("True");
    rowBytes = types.stream().mapToInt(Type::size).sum();
    if (file.isSeekable()) {
      if (rows > (Files.size(file.path()) - dataStart) / rowBytes) {
        throw cutShort();
      }
    } else if (byColumn) {
      throw file.error(
          "An array in Fortran order must be in a plain file, not a compressed one or a pipe.");
    }
    block = ByteBuffer.allocate(rowBytes * (int) Math.min(rows, BLOCK_BYTES / rowBytes));
  }

  private String readHeader(InputStream in) throws IOException {
    byte[] magic = in.readNBytes(8);
    if (magic.length < 8 || magic[6] < 1 || magic[6] > 3) {
      throw damaged();
    }
    int lengthBytes = magic[6] == 1 ? 2 : 4;
    byte[] lengthField = Arrays.copyOf(in.readNBytes(lengthBytes), 4);
    int length = ByteBuffer.wrap(lengthField).order(ByteOrder.LITTLE_ENDIAN).getInt();
    if (length < 0 || length > MAX_HEADER) {
      throw damaged();
    }
    dataStart = (long) magic.length + lengthBytes + length;
    byte[] text = in.readNBytes(length);
    if (text.length < length) {
      throw damaged();
    }
    return new String(text, magic[6] == 3 ? StandardCharsets.UTF_8 : StandardCharsets.ISO_8859_1);
  }

  private void readTypes(String header, long[] shape) {
    Matcher description = find(DESCRIPTION, header);
    boolean records = description.group(2) != null;
    if (shape.length > (records ? 1 : 3)) {
      throw file.error(
          "The array has the shape " + Arrays.toString(shape) + ". Reshape it to a table.");
    }
    if (records) {
      readFields(header.substring(description.end()));
    }
    long columns = records ? types.size() : shape.length >= 2 ? shape[shape.length - 1] : 1;
    if (columns < 1 || columns > InputFile.MAX_COLUMNS) {
      throw file.error(
          "It has " + columns + " columns, and must have 1 to " + InputFile.MAX_COLUMNS + ".");
    }
    if (!records) {
      types.addAll(Collections.nCopies((int) columns, type(description.group(1))));
    }
  }

  private void readFields(String list) {
    int end = 0;
    for (Matcher field = FIELD.matcher(list); field.find(); end = field.end()) {
      names.add(
          field.group(1) == null
              ? field.group(2)
              : field.group(1).replaceAll("\\\\(['\\\\])", "$1"));
      types.add(type(field.group(3)));
    }
    if (!list.substring(end).strip().startsWith("]")) {
      throw file.error("Its records are nested. Save an array of floats.");
    }
  }

  private Type type(String code) {
    if (!NUMBER_TYPE.matcher(code).matches()) {
      throw file.error(
          "Its values have the type " + InputFile.quote(code) + ". Save them with astype(float).");
    }
    ByteOrder order = code.charAt(0) == '>' ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    return new Type(order, code.charAt(1), code.charAt(2) - '0');
  }

  private Matcher find(Pattern pattern, String header) {
    Matcher matcher = pattern.matcher(header);
    if (!matcher.find()) {
      throw damaged();
    }
    return matcher;
  }

  private InvalidInputException damaged() {
    return file.error("Its .npy header is damaged, or of an unknown version. Save it again.");
  }

  private InvalidInputException cutShort() {
    return file.error("It ends before the " + rows + " rows that its header counts.");
  }

  @Override
  public List<String> names() {
    return List.copyOf(names);
  }

  @Override
  public List<Long> stackShape() {
    return stackShape;
  }

  @Override
  public long layerOf(long index) {
    return byColumn ? index % stackShape.get(0) : index / stackShape.get(1);
  }

  @Override
  public int columns() {
    return types.size();
  }

  @Override
  public @Nullable Origin next(double[] values) throws IOException {
    if (row == rows) {
      return null;
    }
    if (rowInBlock == blockRows) {
      readBlock();
    }
    int at = rowInBlock * (byColumn ? types.get(0).size() : rowBytes);
    for (int j = 0; j < values.length; j++) {
      Type type = types.get(j);
      values[j] = type.read(block, at);
      at += type.size() * (byColumn ? blockRows : 1);
    }
    rowInBlock++;
    return new BinaryRow(++row, names);
  }

  private void readBlock() throws IOException {
    blockRows = (int) Math.min(rows - row, block.capacity() / rowBytes);
    rowInBlock = 0;
    if (!byColumn) {
      if (file.stream().readNBytes(block.array(), 0, blockRows * rowBytes) < blockRows * rowBytes) {
        throw cutShort();
      }
      return;
    }
    int size = types.get(0).size();
    try (FileChannel channel = FileChannel.open(file.path())) {
      block.clear();
      for (int j = 0; j < types.size(); j++) {
        channel.position(dataStart + (j * rows + row) * size);
        block.limit((j + 1) * blockRows * size);
        while (block.hasRemaining()) {
          if (channel.read(block) < 0) {
            throw cutShort();
          }
        }
      }
    }
  }

  private record BinaryRow(long number, List<String> names) implements Origin {
    @Override
    public String place(int column) {
      String name = names.isEmpty() ? "" : names.get(column);
      return "row " + number + ", " + InputFile.column(column, name);
    }

    @Override
    public String[] cells() {
      return new String[0];
    }
  }
}
