/* The constants of the 9/7 wavelet and of the irreversible colour transform. */
#pragma once

/* T.800, table F.4, in the encoder's order. */
enum { LIFT_COUNT = 4 };
#define LIFT_ALPHA (-1.586134342F)
#define LIFT_BETA (-0.052980118F)
#define LIFT_GAMMA 0.882911076F
#define LIFT_DELTA 0.443506852F
static const float lift_factors[LIFT_COUNT] = {LIFT_ALPHA, LIFT_BETA, LIFT_GAMMA, LIFT_DELTA};
#define LIFT_GAIN 1.230174105F

/* The inverse colour transform of T.800, annex G. */
#define RED_FROM_CR 1.402F
#define GREEN_FROM_CB (-0.34413F)
#define GREEN_FROM_CR (-0.71414F)
#define BLUE_FROM_CB 1.772F
