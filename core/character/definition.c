#include "core/character/definition.h"

const Param *definition_param(const Definition *definition, int id)
{
    size_t low = 0;
    size_t high = definition->param_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (definition->params[middle]->id == id)
            return definition->params[middle];
        if (definition->params[middle]->id < id)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

size_t definition_vector_index(const Definition *definition, int id)
{
    size_t index = 0;
    for (size_t i = 0; i < definition->param_count; i++) {
        const Param *param = definition->params[i];
        if (!param_is_transmitted(param))
            continue;
        if (param->id == id)
            break;
        index++;
    }
    return index;
}
