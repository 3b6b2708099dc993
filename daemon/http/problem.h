/* Errors as replies: application/problem+json, RFC 9457. */
#pragma once

#include "daemon/http/exchange.h"

const char *problem_code(ErrorCode code); /* stable, for programs */
unsigned problem_status(ErrorCode code);
void problem_reply(Exchange *exchange, const Error *err);
