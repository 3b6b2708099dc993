#include "grid/libcurl.h"

#include <dlfcn.h>

struct Libcurl libcurl;

static void *find(void *library, const char *name, Error *err)
{
    void *function = dlsym(library, name);
    if (!function)
        error_set(err, ERROR_SYSTEM, "this system's libcurl is too old: it lacks %s", name);
    return function;
}

bool libcurl_load(Error *err)
{
    if (libcurl.easy_init)
        return true;
    /* Debian gives its build with GnuTLS a name of its own. */
    void *library = dlopen("libcurl.so.4", RTLD_LAZY);
    if (!library)
        library = dlopen("libcurl-gnutls.so.4", RTLD_LAZY);
    if (!library)
        return FAIL(err, ERROR_SYSTEM, "this needs libcurl: %s", dlerror());
#define FIND(name) libcurl.name = find(library, "curl_" #name, err);
    LIBCURL_FUNCTIONS(FIND)
    return !err->code;
}
