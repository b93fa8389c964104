# Each member of Ring compiles for each of these types.
# RUN: sh %s

for type in char double std::string; do
  cat <<END
//--- ${type#std::}.compile.pass.cpp
#include <ring.h>
#include <string>
template class Ring<$type, 4>;
END
done
