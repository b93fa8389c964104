# Starts the bundle in $package under its own Deno. A shell does this because Node takes longer to start than dlit does to
# run a test.

# npm installs Deno's binary for this system in a node_modules folder, in the package or above it.
folder=$package
while [ -n "$folder" ]; do
  for deno in "$folder"/node_modules/@deno/*/deno "$folder"/node_modules/@deno/*/deno.exe; do
    [ -x "$deno" ] || continue
    # With --no-lazy, V8 compiles every function at once, and so Deno's code cache holds them all for the next start.
    DENO_NO_UPDATE_CHECK=1 exec "$deno" run -A --v8-flags=--no-lazy --config "$package/lib/deno.json" "$package/lib/mod.js" "$@"
  done
  folder=${folder%/*}
done

echo "dlit: error: npm installed no Deno for this system. Deno needs x64 or arm64, glibc on Linux, and optional dependencies switched on." >&2
exit 2
