/* What to do with one input of each kind. Shared by libFuzzer and by the replay of old inputs. */
#pragma once

#include "core/base/bytes.h"

/* Loads the character in KILN_CHARACTER. Exits if that fails, or if there is no such target. */
void fuzz_choose(const char *target);

/* Refusing the input is fine. Aborts if a promise is broken. */
void fuzz_one(Bytes input);
