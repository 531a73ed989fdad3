package org.vbam.linalg.cuda;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Makes a copy of a JCuda JNI library link against another generation of CUDA. NVIDIA uses each
 * soname as its symbol version, and the generations' sonames have equal lengths. So one string and
 * its hash change for each library, and nothing moves. The layout is that of ELF64 on x86-64.
 */
final class ElfRetargeter {
  private static final int SECTION_BYTES = 64;
  private static final int SYMBOL_BYTES = 24;
  private static final int DYNAMIC_SYMBOLS = 11;
  private static final int VERSION_REQUIREMENTS = 0x6ffffffe;
  private static final int SYMBOL_VERSIONS = 0x6fffffff;
  private static final int WEAK_BINDING = 2 << 4;

  private record Section(int offset, int size, int link, int info) {}

  private final ByteBuffer elf;

  private ElfRetargeter(byte[] library) {
    elf = ByteBuffer.wrap(library.clone()).order(ByteOrder.LITTLE_ENDIAN);
  }

  static byte[] retarget(byte[] library, Generation target) {
    ElfRetargeter retargeter = new ElfRetargeter(library);
    retargeter.weakenSymbols(retargeter.renameRequirements(target));
    return retargeter.elf.array();
  }

  /** Returns the indices of the symbol versions that were renamed. */
  private Set<Short> renameRequirements(Generation target) {
    List<String> oldNames = Generation.JCUDA.listRequiredSonames();
    Section requirements = findSection(VERSION_REQUIREMENTS);
    int strings = readSection(requirements.link()).offset();
    Set<Short> versions = new HashSet<>();
    int entry = requirements.offset();
    for (int k = 0; k < requirements.info(); k++, entry += elf.getInt(entry + 12)) {
      int fileName = strings + elf.getInt(entry + 4);
      int index = oldNames.indexOf(readString(fileName));
      if (index >= 0) {
        byte[] name = target.listRequiredSonames().get(index).getBytes(StandardCharsets.US_ASCII);
        int version = entry + elf.getInt(entry + 8);
        elf.put(fileName, name).put(strings + elf.getInt(version + 8), name);
        elf.putInt(version, computeHash(name));
        versions.add(elf.getShort(version + 6));
      }
    }
    return versions;
  }

  /**
   * CUDA 13 dropped some deprecated functions that JCuda wraps and vbam never calls. As weak
   * symbols they do not fail the load under LD_BIND_NOW.
   */
  private void weakenSymbols(Set<Short> versions) {
    Section symbols = findSection(DYNAMIC_SYMBOLS);
    int symbolVersions = findSection(SYMBOL_VERSIONS).offset();
    for (int k = 0; k < symbols.size() / SYMBOL_BYTES; k++) {
      if (versions.contains(elf.getShort(symbolVersions + Short.BYTES * k))) {
        int info = symbols.offset() + SYMBOL_BYTES * k + 4;
        elf.put(info, (byte) (WEAK_BINDING | (elf.get(info) & 0xf)));
      }
    }
  }

  private int getSectionHeader(int index) {
    return (int) elf.getLong(0x28) + SECTION_BYTES * index;
  }

  private Section findSection(int type) {
    int index = 0;
    while (elf.getInt(getSectionHeader(index) + 4) != type) {
      index++;
    }
    return readSection(index);
  }

  private Section readSection(int index) {
    int header = getSectionHeader(index);
    return new Section(
        (int) elf.getLong(header + 24),
        (int) elf.getLong(header + 32),
        elf.getInt(header + 40),
        elf.getInt(header + 44));
  }

  private String readString(int offset) {
    int end = offset;
    while (elf.get(end) != 0) {
      end++;
    }
    return new String(elf.array(), offset, end - offset, StandardCharsets.US_ASCII);
  }

  /** The hash function of the System V ABI. */
  private static int computeHash(byte[] name) {
    int hash = 0;
    for (byte character : name) {
      hash = (hash << 4) + character;
      hash = (hash ^ ((hash & 0xf0000000) >>> 24)) & 0x0fffffff;
    }
    return hash;
  }
}
