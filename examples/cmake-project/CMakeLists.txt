cmake_minimum_required(VERSION 3.20)
project(roman VERSION 1.2 LANGUAGES C)

option(ROMAN_LOWER_CASE "Build the --lower flag" ON)

add_executable(roman src/roman.c)
target_compile_definitions(roman PRIVATE VERSION="${PROJECT_VERSION}" LOWER_CASE=$<BOOL:${ROMAN_LOWER_CASE}>)

include(../../scripts/cmake/Dlit.cmake)
add_dlit_testsuite(roman
  SOURCE_DIR test
  DEPENDS roman
  PATH $<TARGET_FILE_DIR:roman>
  PARAMS version=${PROJECT_VERSION}
  FEATURES lower-case=${ROMAN_LOWER_CASE})
