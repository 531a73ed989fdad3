find_package(Python3 3.9 QUIET COMPONENTS Interpreter)
find_package(OpenMP QUIET COMPONENTS C)
find_package(PkgConfig QUIET)
find_library(VBAM_SYSTEM_OPENBLAS openblas)
if(NOT Python3_FOUND)
  vbam_lacks("Python 3.9" "no MPI tests or benchmark")
endif()

# Every language must compute the same density, to the bit.
add_compile_options("$<$<COMPILE_LANGUAGE:C>:-ffp-contract=off>"
                    "$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-ffp-contract=off>")
add_library(support STATIC support/gaussian.c)
target_include_directories(support PUBLIC support)
target_link_libraries(support PUBLIC vbam m Threads::Threads ${CMAKE_DL_LIBS} rt)

set(jars "${PROJECT_BINARY_DIR}/share/vbam/*")
set(class_path "${CMAKE_CURRENT_BINARY_DIR}:${jars}")
add_custom_command(OUTPUT Reference.class
  COMMAND "${Java_JAVAC_EXECUTABLE}" -proc:none -cp "${jars}" -d .
          "${CMAKE_CURRENT_SOURCE_DIR}/support/Reference.java"
  DEPENDS support/Reference.java jars VERBATIM)
add_custom_target(reference ALL DEPENDS Reference.class)

set(reference_options seed=7 chains=4 warmup=500 steps=500 backend=openblas)
set(reference_draws "${CMAKE_CURRENT_BINARY_DIR}/java-draws.bin")
add_test(NAME java_reference COMMAND "${Java_JAVA_EXECUTABLE}" -cp "${class_path}" Reference
  "${reference_draws}" ${reference_options})
set_tests_properties(java_reference PROPERTIES FIXTURES_SETUP reference)

list(JOIN reference_options " " reference_words)
set(mpi_permissions OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1)
set(environment
  "VBAM_TEST_OPTIONS=${reference_words}" "VBAM_TEST_DRAWS=${reference_draws}"
  "JAVA_HOME=${VBAM_JDK}" "VBAM=${PROJECT_BINARY_DIR}/bin/vbam" "MPIEXEC=${MPIEXEC_EXECUTABLE}"
  PYTHONDONTWRITEBYTECODE=1
  # There may be more ranks than cores.
  ${mpi_permissions} OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_hwloc_base_binding_policy=none
  OMPI_MCA_odls_base_sigkill_timeout=0)

function(vbam_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES
    FIXTURES_REQUIRED reference TIMEOUT 600 ENVIRONMENT "${environment}")
endfunction()

# Lists what the first group of a pattern matches in a file.
function(names_in file pattern result)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(STRINGS ${file} lines REGEX "${pattern}")
  list(TRANSFORM lines REPLACE "${pattern}" "\\1")
  if(NOT lines)
    message(FATAL_ERROR "${file} has no tests.")
  endif()
  set(${result} ${lines} PARENT_SCOPE)
endfunction()

foreach(program api calibration failure process)
  add_executable(${program}_test ${program}_test.c)
  target_link_libraries(${program}_test PRIVATE support)
  names_in(${program}_test.c "^ +TEST\\(([a-z_]+)\\),$" names)
  foreach(name IN LISTS names)
    vbam_test(${program}.${name} ${program}_test ${name})
  endforeach()
endforeach()

if(CMAKE_CXX_COMPILER AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  set(standins "${CMAKE_CURRENT_BINARY_DIR}/standins")
  file(GLOB standin_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/standins/*")
  add_custom_command(OUTPUT "${standins}/libcuda.so.1" "${standins}/libnvrtc.so.12"
    COMMAND "${CMAKE_COMMAND}" -E env "CXX=${CMAKE_CXX_COMPILER}"
            sh "${PROJECT_SOURCE_DIR}/standins/build.sh" "${standins}"
    DEPENDS ${standin_sources} VERBATIM)
  add_executable(device_test device_test.c "${standins}/libcuda.so.1")
  target_link_directories(device_test PRIVATE "${standins}")
  target_link_libraries(device_test PRIVATE support -l:libcuda.so.1 -l:libnvrtc.so.12)
  names_in(device_test.c "^ +TEST\\(([a-z_]+)\\),$" names)
  foreach(name IN LISTS names)
    vbam_test(device.${name} "${CMAKE_COMMAND}" -E env "LD_LIBRARY_PATH=${standins}"
      $<TARGET_FILE:device_test> ${name})
  endforeach()
  if(TARGET vbam_fortran)
    add_executable(fortran_device_test fortran_device_test.f90)
    target_link_libraries(fortran_device_test PRIVATE vbam_fortran)
    vbam_test(device.fortran "${CMAKE_COMMAND}" -E env "LD_LIBRARY_PATH=${standins}"
      $<TARGET_FILE:fortran_device_test>)
  endif()
endif()

# What released programs were compiled and linked against.

add_library(released_headers OBJECT released/headers.c)
target_link_libraries(released_headers PRIVATE vbam)
if(MPI_C_FOUND)
  target_compile_definitions(released_headers PRIVATE WITH_MPI)
  target_link_libraries(released_headers PRIVATE MPI::MPI_C)
endif()
add_test(NAME released.symbols COMMAND sh "${CMAKE_CURRENT_SOURCE_DIR}/released/symbols_test.sh"
  "${CMAKE_LIBRARY_OUTPUT_DIRECTORY}")

# Hosts that would each upset a JVM in their own way.

function(add_host file)
  get_filename_component(name ${file} NAME_WE)
  add_executable(${name} hosts/${file})
  target_link_libraries(${name} PRIVATE support ${ARGN})
  vbam_test(host.${name} sh -c "ulimit -s unlimited && exec \"$0\"" $<TARGET_FILE:${name}>)
endfunction()

add_host(fast_math.c -ffast-math)
target_compile_options(fast_math PRIVATE -ffast-math)
add_host(decoy_blas.c)
set_target_properties(fast_math decoy_blas PROPERTIES ENABLE_EXPORTS ON)
add_host(own_jvm.c "${VBAM_JDK}/lib/server/libjvm.so")
target_include_directories(own_jvm SYSTEM PRIVATE ${VBAM_JNI_INCLUDES})
set_tests_properties(host.own_jvm PROPERTIES FAIL_REGULAR_EXPRESSION "WARNING in native method")
if(OpenMP_C_FOUND)
  add_host(openmp.c OpenMP::OpenMP_C)
else()
  vbam_lacks("OpenMP" "no test of it")
endif()
if(VBAM_SYSTEM_OPENBLAS)
  add_host(system_blas.c "${VBAM_SYSTEM_OPENBLAS}")
else()
  vbam_lacks("The system's OpenBLAS" "no test beside it")
endif()
include(CheckLinkerFlag)
check_linker_flag(C -fsanitize=address VBAM_HAS_SANITIZER)
if(VBAM_HAS_SANITIZER)
  add_host(sanitized.c -fsanitize=address)
else()
  vbam_lacks("AddressSanitizer" "no test under it")
endif()
if(CMAKE_CXX_COMPILER)
  add_host(throwing.cpp)
endif()

if(CMAKE_Fortran_COMPILER_ID STREQUAL "GNU")
  add_library(fortran_support STATIC support/gaussian.f90)
  set_target_properties(fortran_support PROPERTIES Fortran_MODULE_DIRECTORY integer_4)
  target_include_directories(fortran_support PUBLIC "${CMAKE_CURRENT_BINARY_DIR}/integer_4")
  target_link_libraries(fortran_support PUBLIC vbam::fortran)
  add_executable(fortran_test fortran_test.f90)
  target_compile_options(fortran_test PRIVATE -ffpe-trap=invalid,zero,overflow)
  target_link_libraries(fortran_test PRIVATE fortran_support)
  vbam_test(fortran.with_traps fortran_test)
  add_executable(fortran_integer_8_test fortran_test.f90 support/gaussian.f90)
  set_target_properties(fortran_integer_8_test PROPERTIES Fortran_MODULE_DIRECTORY integer_8)
  target_compile_options(fortran_integer_8_test PRIVATE -fdefault-integer-8 -Wno-conversion
    -ffpe-trap=invalid,zero,overflow)
  target_link_libraries(fortran_integer_8_test PRIVATE vbam::fortran)
  vbam_test(fortran.integer_8 fortran_integer_8_test)
  # Both write the same run folder.
  set_tests_properties(fortran.with_traps fortran.integer_8 PROPERTIES RESOURCE_LOCK fortran_run)
  foreach(bytes 4 8)
    add_library(released_module_${bytes} OBJECT released/module.f90)
    target_link_libraries(released_module_${bytes} PRIVATE vbam::fortran)
  endforeach()
  target_compile_options(released_module_8 PRIVATE -fdefault-integer-8)
else()
  vbam_lacks("gfortran" "no tests of the Fortran module")
endif()

if(PKG_CONFIG_FOUND)
  vbam_test(installed_prefix "${CMAKE_COMMAND}" -E env "CMAKE=${CMAKE_COMMAND}"
    "CC=${CMAKE_C_COMPILER}" "FC=$<$<BOOL:${CMAKE_Fortran_COMPILER}>:${CMAKE_Fortran_COMPILER}>"
    "MPICC=$<$<BOOL:${MPI_C_FOUND}>:${MPI_C_COMPILER}>"
    sh "${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh" "${PROJECT_BINARY_DIR}")
else()
  vbam_lacks("pkg-config" "no test of the installed prefix")
endif()

add_executable(driver support/driver.c)
target_link_libraries(driver PRIVATE support)
set(benchmark_arguments "${Java_JAVA_EXECUTABLE}" "${class_path}" $<TARGET_FILE:driver>)

if(MPI_C_FOUND AND Python3_FOUND)
  add_executable(mpi_driver support/driver.c)
  target_compile_definitions(mpi_driver PRIVATE WITH_MPI)
  target_link_libraries(mpi_driver PRIVATE support vbam::mpi MPI::MPI_C)
  list(APPEND environment "DRIVER=$<TARGET_FILE:mpi_driver>")
  list(APPEND benchmark_arguments "${MPIEXEC_EXECUTABLE}" $<TARGET_FILE:mpi_driver>)
  names_in(mpi_test.py "^    def test_([a-z_]+)\\(self\\):$" names)
  foreach(name IN LISTS names)
    vbam_test(mpi.${name} Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/mpi_test.py"
      MpiTest.test_${name})
  endforeach()
endif()

find_program(VBAM_MPICH_COMPILER mpicc.mpich)
if(MPI_C_FOUND AND VBAM_MPICH_COMPILER AND NOT MPI_C_LIBRARIES MATCHES mpich)
  add_custom_command(OUTPUT other_mpi
    COMMAND "${VBAM_MPICH_COMPILER}" "${CMAKE_CURRENT_SOURCE_DIR}/hosts/other_mpi.c" -o other_mpi
            "-I${PROJECT_SOURCE_DIR}/include" "-I${CMAKE_CURRENT_SOURCE_DIR}/support"
            $<TARGET_FILE:vbam_mpi> $<TARGET_FILE:vbam> "-Wl,-rpath,$<TARGET_FILE_DIR:vbam>"
    DEPENDS hosts/other_mpi.c vbam_mpi VERBATIM)
  add_custom_target(other_mpi_host ALL DEPENDS other_mpi)
  vbam_test(mpi.another_library "${CMAKE_CURRENT_BINARY_DIR}/other_mpi")
else()
  vbam_lacks("MPICH beside Open MPI" "no test of a program that uses the other")
endif()

if(MPI_C_FOUND AND MPI_Fortran_HAVE_F08_MODULE AND TARGET fortran_support)
  add_executable(fortran_mpi_test fortran_mpi_test.f90)
  target_compile_options(fortran_mpi_test PRIVATE -ffpe-trap=invalid,zero,overflow)
  target_link_libraries(fortran_mpi_test PRIVATE fortran_support vbam::mpi MPI::MPI_Fortran)
  vbam_test(mpi.fortran "${MPIEXEC_EXECUTABLE}" -n 3 $<TARGET_FILE:fortran_mpi_test>)
else()
  vbam_lacks("MPI's mpi_f08 module" "no test of MPI from Fortran")
endif()

if(Python3_FOUND)
  add_custom_target(benchmark
    COMMAND "${CMAKE_COMMAND}" -E env "JAVA_HOME=${VBAM_JDK}" ${mpi_permissions}
            "${Python3_EXECUTABLE}" "${CMAKE_CURRENT_SOURCE_DIR}/benchmark.py" ${benchmark_arguments}
    DEPENDS reference USES_TERMINAL VERBATIM)
endif()

# The examples, each of which must print an answer near its true one.

function(add_example file answer)
  cmake_parse_arguments(PARSE_ARGV 2 example "" "" "LIBRARIES;LAUNCHER")
  get_filename_component(name ${file} NAME_WE)
  add_executable(${name} "${VBAM_ROOT}/examples/${file}")
  target_link_libraries(${name} PRIVATE ${example_LIBRARIES})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/examples")
  vbam_test(example.${name} ${example_LAUNCHER} $<TARGET_FILE:${name}>)
  set_tests_properties(example.${name} PROPERTIES PASS_REGULAR_EXPRESSION "${answer}")
endfunction()

add_example(c/decay.c "rate +0\\.(29|30)" LIBRARIES vbam m)
if(MPI_C_FOUND)
  add_example(c/ranks.c "variance [45][0-9]\\."
    LIBRARIES vbam::mpi MPI::MPI_C LAUNCHER "${MPIEXEC_EXECUTABLE}" -n 2)
  add_example(c/parallel_model.c "mean is (2\\.99|3\\.00)"
    LIBRARIES vbam::mpi MPI::MPI_C m LAUNCHER "${MPIEXEC_EXECUTABLE}" -n 4)
endif()
if(CMAKE_CXX_COMPILER)
  add_example(cpp/ask_tell.cpp "radius is 3\\.[01]" LIBRARIES vbam)
endif()
if(CMAKE_Fortran_COMPILER)
  add_example(fortran/diffusion.f90 "in ([89][0-9]|100) of 100" LIBRARIES vbam::fortran)
endif()
