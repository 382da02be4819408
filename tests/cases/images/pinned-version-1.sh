# An image of format version 1 resumes for ever. It has no cache, so its units are compiled again.
image=$ROOT/tests/images/version-1.img
"$LITTLE" resume -O0 "$image" > first
"$LITTLE" resume -O2 "$image" | cmp first -
LITTLE_GC=stress "$LITTLE" resume "$image" | cmp first -
cat first
