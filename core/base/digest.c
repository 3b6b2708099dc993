#include "core/base/digest.h"

#include <nettle/base16.h>
#include <nettle/sha2.h>
#include <string.h>

#include "core/base/nettle_digest.h"

Digest digest_of(Bytes bytes)
{
    Digest digest;
    struct sha256_ctx context;
    sha256_init(&context);
    if (bytes.size > 0)
        sha256_update(&context, bytes.size, bytes.data);
    NETTLE_FINISH(sha256_digest, &context, sizeof digest.bytes, digest.bytes);
    return digest;
}

bool digest_equal(Digest a, Digest b)
{
    return memcmp(a.bytes, b.bytes, sizeof a.bytes) == 0;
}

Uuid digest_uuid(Digest digest)
{
    Uuid id;
    memcpy(id.bytes, digest.bytes, sizeof id.bytes);
    id.bytes[6] = (id.bytes[6] & 0x0f) | 0x80; /* version */
    id.bytes[8] = (id.bytes[8] & 0x3f) | 0x80; /* variant */
    return id;
}

DigestText digest_text(Digest digest)
{
    DigestText out = {0};
    base16_encode_update(out.text, sizeof digest.bytes, digest.bytes);
    return out;
}
