// Compiles CUDA C for the CPU, with the C++ compiler that built the stand-ins.
#ifndef VBAM_STANDINS_COMPILER_H_
#define VBAM_STANDINS_COMPILER_H_

#include <map>
#include <string>
#include <vector>

namespace standin {

struct Sources {
  std::string name;
  std::map<std::string, std::string> files;  // the program and its headers, by name
  std::vector<std::string> include_folders;
};

// Returns a shared library in hexadecimal; or nothing, and the compiler's words in the log.
std::string compile(const Sources &sources, std::string &log);

}  // namespace standin

#endif  // VBAM_STANDINS_COMPILER_H_
