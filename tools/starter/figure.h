/*
 * The starter's proportions, in metres, and how its body lies in its textures: like a paper doll,
 * seen from the front and from behind.
 */
#pragma once

#include <stdbool.h>

#define FIGURE_WAIST 1.06F /* the height at which the upper and lower body meet */
#define FIGURE_NECK_TOP 1.62F
#define FIGURE_SHOULDER_HEIGHT 1.43F
#define FIGURE_SHOULDER_OFFSET 0.16F
#define FIGURE_WRIST 0.51F /* along the arm */
#define FIGURE_ARM_LENGTH 0.68F
#define FIGURE_HIP_OFFSET 0.09F
#define FIGURE_CROTCH 0.87F
#define FIGURE_ANKLE 0.08F
#define FIGURE_TOE (-0.06F) /* in the texture, the foot hangs below the ankle */

/* In the head's texture, from its centre. */
#define FIGURE_EYE_SIDE 0.135F
#define FIGURE_IRIS 0.03F

/* Half the width of each part. */
float figure_trunk(float height);
float figure_arm(float along);
float figure_leg(float height);

typedef struct {
    bool back;
    float side, height; /* side is towards the right of the picture */
} FigurePoint;

/* From a place in the upper or the lower texture. */
FigurePoint figure_upper_point(float x, float y);
FigurePoint figure_lower_point(float x, float y);

/* And back, with y from the top. */
void figure_upper_place(FigurePoint point, float *x, float *y);
void figure_lower_place(FigurePoint point, float *x, float *y);

/* A point of the arm that is to the right in the picture. */
FigurePoint figure_arm_point(bool back, float along, float across);

/* The same point measured from the nearer shoulder. In the texture the arms hang at an angle. */
void figure_arm_place(FigurePoint point, float *along, float *across);
