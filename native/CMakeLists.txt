cmake_minimum_required(VERSION 3.20)

get_filename_component(VBAM_ROOT "${CMAKE_CURRENT_SOURCE_DIR}/.." ABSOLUTE)
file(STRINGS "${VBAM_ROOT}/pom.xml" pom_version REGEX "^  <version>" LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" pom_version "${pom_version}")
project(vbam VERSION ${pom_version} LANGUAGES C)

if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
  message(FATAL_ERROR "vbam's native libraries need Linux. The Java API and the command line do not.")
endif()

set(VBAM_DIST "" CACHE PATH "A runnable folder that Maven has built; if empty, Maven is run")
option(VBAM_STRICT "Make errors of warnings, and of whatever would leave a part or a test out" OFF)
option(BUILD_TESTING "Build the tests, the examples and the benchmark" ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

# Says what is left out for want of a tool.
function(vbam_lacks what consequence)
  if(VBAM_STRICT)
    message(FATAL_ERROR "${what} was not found, and VBAM_STRICT is on.")
  endif()
  message(STATUS "${what} was not found: ${consequence}.")
endfunction()

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
else()
  vbam_lacks("A Fortran compiler" "no Fortran module")
endif()
find_package(MPI QUIET)
if(NOT MPI_C_FOUND)
  vbam_lacks("MPI" "no libvbam_mpi")
endif()
find_package(Threads REQUIRED)
find_package(Java 17 REQUIRED COMPONENTS Development)
file(REAL_PATH "${Java_JAVAC_EXECUTABLE}" VBAM_JDK)
get_filename_component(VBAM_JDK "${VBAM_JDK}/../.." ABSOLUTE)
set(VBAM_JNI_INCLUDES "${VBAM_JDK}/include" "${VBAM_JDK}/include/linux")

set(CMAKE_C_STANDARD 11)
add_compile_options(
  "$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;-Wpedantic;-Wshadow>"
  "$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-std=f2008;-Wall;-Wextra>"
  "$<$<BOOL:${VBAM_STRICT}>:-Werror>")
add_compile_definitions("$<$<COMPILE_LANGUAGE:C>:_GNU_SOURCE>")

# The build folder has the layout of a prefix, because libvbam finds its jars from where it lies.
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
include(cmake/Jars.cmake)

function(vbam_library target export_name)
  add_library(${target} SHARED ${ARGN})
  add_library(vbam::${export_name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES
    EXPORT_NAME ${export_name} VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
    INSTALL_RPATH "$ORIGIN" INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS ${target} EXPORT vbam LIBRARY DESTINATION lib)
endfunction()

function(vbam_pkg_config name description requires library)
  configure_file(cmake/vbam.pc.in pkgconfig/${name}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/pkgconfig/${name}.pc" DESTINATION lib/pkgconfig)
endfunction()

set(exports "LINKER:--version-script=${PROJECT_SOURCE_DIR}/src/exports.map")

vbam_library(vbam vbam
  src/ask_tell.c src/blas.c src/callbacks.c src/classes.c src/cuda_context.c src/derived.c
  src/error.c src/exit_watch.c src/handoff.c src/interrupt.c src/java_thread.c src/jobs.c
  src/jvm.c src/lifecycle.c src/locate.c src/natives.c src/options.c src/results.c src/run.c
  src/sampler.c src/signals.c src/tickets.c src/worker.c)
add_dependencies(vbam jars)
target_include_directories(vbam PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:include>")
target_include_directories(vbam SYSTEM PRIVATE ${VBAM_JNI_INCLUDES})
target_compile_definitions(vbam PRIVATE "VBAM_BUILD_JAVA_HOME=\"${VBAM_JDK}\"")
# Clean-ups run when a C++ exception passes. The JVM keeps pointers into us, so we never unload.
target_compile_options(vbam PRIVATE -fexceptions)
target_link_options(vbam PRIVATE "${exports}" "LINKER:-z,nodelete")
target_link_libraries(vbam PRIVATE Threads::Threads ${CMAKE_DL_LIBS} m)
install(FILES include/vbam.h include/vbam_target.h DESTINATION include)
vbam_pkg_config(vbam "Gradient-free MCMC for expensive densities" "" vbam)

if(MPI_C_FOUND)
  vbam_library(vbam_mpi mpi src/mpi/api.c src/mpi/family.c src/mpi/mpi_group.c src/mpi/world.c)
  target_link_options(vbam_mpi PRIVATE "${exports}")
  target_link_libraries(vbam_mpi PUBLIC vbam PRIVATE MPI::MPI_C ${CMAKE_DL_LIBS})
  install(FILES include/vbam_mpi.h DESTINATION include)
  vbam_pkg_config(vbam-mpi "vbam across MPI ranks; compile with MPI's wrappers" vbam vbam_mpi)
endif()

if(CMAKE_Fortran_COMPILER)
  set(modules "${PROJECT_BINARY_DIR}/include")
  vbam_library(vbam_fortran fortran fortran/vbam_c.f90 fortran/vbam.f90)
  set_target_properties(vbam_fortran PROPERTIES Fortran_MODULE_DIRECTORY "${modules}")
  target_include_directories(vbam_fortran PUBLIC "$<BUILD_INTERFACE:${modules}>")
  target_link_libraries(vbam_fortran PUBLIC vbam)
  install(FILES "${modules}/vbam.mod" "${modules}/vbam_c.mod" DESTINATION include)
  vbam_pkg_config(vbam-fortran "The Fortran module of vbam" vbam vbam_fortran)
endif()
# A module file serves one compiler. The others compile these.
install(DIRECTORY fortran/ DESTINATION include FILES_MATCHING PATTERN "*.f90" PATTERN "*.inc")

include(CMakePackageConfigHelpers)
write_basic_package_version_file(vbam-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT vbam NAMESPACE vbam:: FILE vbam-targets.cmake DESTINATION lib/cmake/vbam)
install(FILES cmake/vbam-config.cmake "${PROJECT_BINARY_DIR}/vbam-config-version.cmake"
  DESTINATION lib/cmake/vbam)

if(BUILD_TESTING)
  enable_testing()
  check_language(CXX)
  if(CMAKE_CXX_COMPILER)
    enable_language(CXX)
    set(CMAKE_CXX_STANDARD 17)
  else()
    vbam_lacks("A C++ compiler" "no C++ example or test")
  endif()
  add_subdirectory(tests)
endif()
