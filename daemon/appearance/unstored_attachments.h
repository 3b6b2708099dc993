/* An agent's record names its attachments by id, so what came only with the request is lost. */
#pragma once

#include "api/request/request.h"
#include "body/attachment/attachment.h"
#include "daemon/appearance/service.h"

/* Warns of each attachment that needs such an asset. If a source fails, it says nothing. */
void unstored_attachments_warn(Service *service, StoreAccess store, const Request *request,
                               const Attachments *worn, Warnings *warnings);
