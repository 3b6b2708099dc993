/* fuzz-replay TARGET FILE...: runs a fuzz target over files, with any compiler. */
#include <stdio.h>

#include "core/base/file.h"
#include "tests/fuzz/targets.h"

int main(int count, char **words)
{
    fuzz_choose(count > 1 ? words[1] : "");
    for (int i = 2; i < count; i++) {
        Error err = {0};
        Blob *file = file_read(words[i], &err);
        fprintf(stderr, "%s\n", file ? words[i] : err.message);
        error_clear(&err);
        if (!file)
            return 1;
        fuzz_one(file->bytes);
        shared_release(file);
    }
    return 0;
}
