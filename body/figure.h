/* An appearance together with its attachments, whose meshes can change its skeleton and size. */
#pragma once

#include "bake/appearance.h"
#include "body/attachment/attachment.h"
#include "core/avatar/proportions.h"

typedef struct {
    const Appearance *appearance;
    Attachments worn;
    const Proportions *proportions;
    bool has_joint_offsets;
    float lift; /* the pelvis offset */
} Figure;

/* The attachments are only listed, so nothing is fetched, and they do not count for the size. */
Figure *figure_new(const Appearance *appearance, const AttachmentSpec *specs, size_t count);

/* Fetches them from the appearance's assets. `strict` is as for attachments_read(). */
Figure *figure_read(const Appearance *appearance, const AttachmentSpec *specs, size_t count,
                    bool strict, Error *err);
