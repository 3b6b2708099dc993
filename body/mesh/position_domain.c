#include "body/mesh/position_domain.h"

float domain_number(const json_t *value)
{
    double number = json_number_value(value);
    return fabs(number) < 1e12 ? (float)number : 0;
}

Vec3 domain_vector(const json_t *numbers, size_t first)
{
    return (Vec3){domain_number(json_array_get(numbers, first)),
                  domain_number(json_array_get(numbers, first + 1)),
                  domain_number(json_array_get(numbers, first + 2))};
}

Domain domain_of(const json_t *map)
{
    const json_t *low = json_object_get(map, "Min");
    const json_t *high = json_object_get(map, "Max");
    return low && high ? (Domain){domain_vector(low, 0), domain_vector(high, 0)}
                       : (Domain){{-0.5F, -0.5F, -0.5F}, {0.5F, 0.5F, 0.5F}};
}

Vec3 domain_read(Domain domain, Cursor *in, int count)
{
    float parts[3] = {0};
    for (int i = 0; i < count; i++)
        parts[i] = (float)cursor_le(in, 2) / UINT16_MAX;
    return vec_add(domain.low, vec_times(vec_of(parts), vec_sub(domain.high, domain.low)));
}
