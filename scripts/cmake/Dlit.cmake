# Runs a dlit suite from a CMake build. See docs/sites/site-configs.md.
#
#   add_dlit_testsuite(<name>
#     [SOURCE_DIR <folder>]          The folder of lit.cfg.ts; by default the current source folder.
#     [BINARY_DIR <folder>]          Where the site config goes and the tests run; by default its twin in the build.
#     [DEPENDS <target or file>...]  What check-<name> builds first.
#     [PARAMS <name>=<value>...]     The configs' parameters.
#     [PATH <folder>...]             Folders to put before PATH.
#     [FEATURES <name>[=<bool>]...]  Features, on unless a value follows that CMake takes for false.
#     [ENVIRONMENT <name>=<value>...]
#     [ARGS <flag>...])              Flags for dlit, after those in DLIT_ARGS.
#
# It writes lit.site.cfg.ts, and adds the CTest entry <name> and the targets check-<name> and check-<name>-only. The
# targets check and check-only run every suite. Items of PARAMS, PATH, FEATURES and ENVIRONMENT may hold
# generator expressions.

cmake_policy(VERSION 3.20)

find_program(DENO_EXECUTABLE deno HINTS "$ENV{DENO_INSTALL}/bin" "$ENV{HOME}/.deno/bin" DOC "The Deno that runs dlit")
get_filename_component(_dlit_root "${CMAKE_CURRENT_LIST_DIR}/../.." ABSOLUTE)
set(DLIT_ROOT "${_dlit_root}" CACHE PATH "The folder of dlit's mod.ts")
if(EXISTS "${CMAKE_CURRENT_LIST_DIR}/../bin/dlit")
  get_filename_component(_dlit_command "${CMAKE_CURRENT_LIST_DIR}/../bin/dlit" ABSOLUTE)
endif()
set(DLIT_EXECUTABLE "${_dlit_command}" CACHE FILEPATH "An installed dlit command, to use in place of Deno and DLIT_ROOT")
set(DLIT_ARGS "-sv" CACHE STRING "Flags for every dlit suite")
unset(_dlit_root)
unset(_dlit_command)
enable_testing()

# Sets <out> to a TypeScript string that holds exactly <text>.
function(_dlit_string out text)
  string(REPLACE "\\" "\\\\" text "${text}")
  string(REPLACE "\"" "\\\"" text "${text}")
  string(REPLACE "\n" "\\n" text "${text}")
  string(REPLACE "\r" "\\r" text "${text}")
  set(${out} "\"${text}\"" PARENT_SCOPE)
endfunction()

# Sets <out> to a TypeScript expression for <text>. What a generator expression gives cannot be escaped, since it is
# known only later, so it goes into a file that the site config reads.
function(_dlit_value out text id)
  if(NOT text MATCHES "\\$<")
    _dlit_string(expression "${text}")
  else()
    set(file "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/dlit/${id}-")
    file(GENERATE OUTPUT "${file}$<CONFIG>" CONTENT "${text}")
    _dlit_string(file "${file}")
    set(expression "Deno.readTextFileSync(${file} + configuration)")
  endif()
  set(${out} "${expression}" PARENT_SCOPE)
endfunction()

# Sets <out> to the line of the site config for one <item> of PARAMS, PATH, FEATURES or ENVIRONMENT.
function(_dlit_entry out keyword item id)
  if(keyword MATCHES "^(PATH|FEATURES)$")
    _dlit_value(entry "${item}" "${id}")
  elseif(item MATCHES "^([^=]+)=(.*)$")
    set(value "${CMAKE_MATCH_2}")
    _dlit_string(name "${CMAKE_MATCH_1}")
    _dlit_value(value "${value}" "${id}")
    set(entry "${name}: ${value}")
  else()
    message(FATAL_ERROR "add_dlit_testsuite: each item of ${keyword} must be NAME=VALUE, found \"${item}\"")
  endif()
  set(${out} "      ${entry},\n" PARENT_SCOPE)
endfunction()

# What a generator expression gives is known only after this module has run, so the site config reads PATH and FEATURES.
set(_DLIT_SITE_FUNCTIONS [=[
/** A generator expression may give a list, or nothing. */
const items = (lists) => lists.flatMap((list) => list.split(";")).filter(Boolean);

const folders = (base, lists) => items(lists).map((path) => /^([A-Za-z]:)?[\\/]/.test(path) ? path : `${base}/${path}`);

/** A value that is no boolean is true, and may also be part of the name, as in target=x86_64-linux. */
const features = (lists) => Object.fromEntries(items(lists).flatMap((item) => {
  const [, name, value] = /^(.+)=([^=]*)$/s.exec(item) ?? [item, item, "ON"];
  if (/^(OFF|NO|FALSE|N|IGNORE|(.*-)?NOTFOUND|[-+]?0*\.?0*)$/i.test(value)) return [[name, false]];
  return /^(ON|YES|TRUE|Y|1)$/i.test(value) ? [[name, true]] : [[name, true], [item, true]];
}));
]=] CACHE INTERNAL "")

# Writes the site config from the caller's arg_… variables. An unchanged one keeps its time stamp.
function(_dlit_write_site_config)
  get_property(multi_config GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
  if(multi_config)
    list(GET CMAKE_CONFIGURATION_TYPES 0 first)
    list(JOIN CMAKE_CONFIGURATION_TYPES "\", \"" choices)
    set(context "{ param }")
    set(exec_root "configuration")
    set(configuration "param(\"cmake-config\", { choices: [\"${choices}\"], default: \"${first}\" })")
  else()
    set(context "")
    set(exec_root "\".\"")
    _dlit_string(configuration "${CMAKE_BUILD_TYPE}")
  endif()
  _dlit_string(source "${arg_SOURCE_DIR}")
  _dlit_string(build "${CMAKE_CURRENT_BINARY_DIR}")
  set(text "// Written by add_dlit_testsuite(). CMake will undo any change.
${_DLIT_SITE_FUNCTIONS}
export default (${context}) => {
  const configuration = ${configuration};
  return {
    sourceRoot: ${source},
    execRoot: ${exec_root},
    params: {\n${arg_PARAMS}    },
    path: folders(${build}, [\n${arg_PATH}    ]),
    features: features([\n${arg_FEATURES}    ]),
    environment: {\n${arg_ENVIRONMENT}    },
  };
};
")
  set(file "${arg_BINARY_DIR}/lit.site.cfg.ts")
  set(old "")
  if(EXISTS "${file}")
    file(READ "${file}" old)
  endif()
  if(NOT old STREQUAL text)
    file(WRITE "${file}" "${text}")
  endif()
endfunction()

# Adds the CTest entry and the targets, from the caller's arg_… variables.
function(_dlit_add_targets name)
  set(dlit "${DLIT_EXECUTABLE}")
  if(NOT dlit AND DENO_EXECUTABLE AND EXISTS "${DENO_EXECUTABLE}")
    if(NOT EXISTS "${DLIT_ROOT}/mod.ts")
      message(FATAL_ERROR "add_dlit_testsuite: set DLIT_ROOT to the folder of dlit's mod.ts; ${DLIT_ROOT} has none")
    endif()
    set(dlit "${DENO_EXECUTABLE}" run -A --config "${DLIT_ROOT}/deno.json" "${DLIT_ROOT}/mod.ts")
  endif()
  if(dlit)
    separate_arguments(flags NATIVE_COMMAND "${DLIT_ARGS}")
    get_property(multi_config GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
    if(multi_config)
      list(APPEND flags "-Dcmake-config=$<CONFIG>")
    endif()
    set(command ${dlit} ${flags} ${arg_ARGS} "${arg_BINARY_DIR}")
    add_test(NAME ${name} COMMAND ${command} WORKING_DIRECTORY "${CMAKE_BINARY_DIR}")
  else()
    set(notice "Skipping the ${name} tests: Deno was not found. Install it, or set DENO_EXECUTABLE.")
    message(STATUS "${notice}")
    set(command "${CMAKE_COMMAND}" -E echo "${notice}")
    add_test(NAME ${name} COMMAND ${command})
    set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "Deno was not found")
  endif()

  set(how COMMAND ${command} WORKING_DIRECTORY "${CMAKE_BINARY_DIR}" COMMENT "Running the ${name} tests"
    USES_TERMINAL VERBATIM)
  add_custom_target(check-${name} ${how} DEPENDS ${arg_DEPENDS})
  add_custom_target(check-${name}-only ${how})
  foreach(ending "" "-only")
    if(NOT TARGET check${ending})
      add_custom_target(check${ending})
    endif()
    add_dependencies(check${ending} check-${name}${ending})
  endforeach()
endfunction()

function(add_dlit_testsuite name)
  set(keywords SOURCE_DIR BINARY_DIR DEPENDS PARAMS PATH FEATURES ENVIRONMENT ARGS)
  foreach(keyword IN LISTS keywords)
    set(arg_${keyword} "")
  endforeach()

  # The arguments are read one by one, because a CMake list cannot hold every text that has ";", "[" or "\".
  set(keyword "")
  set(index 1)
  while(index LESS ARGC)
    set(item "${ARGV${index}}")
    if(item IN_LIST keywords)
      set(keyword "${item}")
    elseif(keyword MATCHES "_DIR$" AND arg_${keyword} STREQUAL "")
      set(arg_${keyword} "${item}")
    elseif(keyword MATCHES "^(DEPENDS|ARGS)$")
      list(APPEND arg_${keyword} "${item}")
    elseif(keyword MATCHES "^(PARAMS|PATH|FEATURES|ENVIRONMENT)$")
      _dlit_entry(entry ${keyword} "${item}" "${name}-${index}")
      string(APPEND arg_${keyword} "${entry}")
    else()
      list(JOIN keywords ", " keywords)
      message(FATAL_ERROR "add_dlit_testsuite: unexpected \"${item}\"; the keywords are ${keywords}")
    endif()
    math(EXPR index "${index} + 1")
  endwhile()

  cmake_path(ABSOLUTE_PATH arg_SOURCE_DIR NORMALIZE)
  if(NOT EXISTS "${arg_SOURCE_DIR}/lit.cfg.ts")
    message(FATAL_ERROR "add_dlit_testsuite: SOURCE_DIR must hold a lit.cfg.ts, but ${arg_SOURCE_DIR} has none")
  endif()
  if(arg_BINARY_DIR STREQUAL "")
    cmake_path(RELATIVE_PATH arg_SOURCE_DIR OUTPUT_VARIABLE arg_BINARY_DIR)
    if(arg_BINARY_DIR MATCHES "^(\\.\\.(/|$)|$)")
      set(arg_BINARY_DIR "${name}")
    endif()
  endif()
  cmake_path(ABSOLUTE_PATH arg_BINARY_DIR BASE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}" NORMALIZE)
  foreach(folder arg_SOURCE_DIR arg_BINARY_DIR)
    string(REGEX REPLACE "(.)/$" "\\1" ${folder} "${${folder}}")
  endforeach()

  get_property(owner GLOBAL PROPERTY "dlit suite in ${arg_BINARY_DIR}")
  if(owner)
    message(FATAL_ERROR "add_dlit_testsuite: ${owner} already runs in ${arg_BINARY_DIR}; give ${name} its own BINARY_DIR")
  endif()
  set_property(GLOBAL PROPERTY "dlit suite in ${arg_BINARY_DIR}" "${name}")

  _dlit_write_site_config()
  _dlit_add_targets(${name})
endfunction()
