#include "body/scene/scene.h"

SceneSize scene_measure(const Scene *scene)
{
    SceneSize size = {0};
    for (size_t i = 0; i < scene->count; i++) {
        size.vertices += scene->surfaces[i].geometry.vertex_count;
        size.triangles += scene->surfaces[i].geometry.triangle_count;
    }
    return size;
}

void scene_warn_of_emptiness(SceneParts parts)
{
    warnings_add(parts.face_assets->worn->warnings, "nothing_visible",
                 "nothing is visible: every face is clear, hidden by an alpha layer, or missing");
}
