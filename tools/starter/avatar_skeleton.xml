<?xml version="1.0" encoding="US-ASCII"?>
<linden_skeleton version="2.0">
  <bone name="mPelvis" pos="0 0 1">
    <bone name="mTorso" pos="0 0 0.09">
      <bone name="mChest" pos="0 0 0.2">
        <bone name="mNeck" pos="0 0 0.21">
          <bone name="mHead" pos="0 0 0.08">
            <bone name="mSkull" pos="0 0 0.1"/>
            <bone name="mEyeLeft" pos="0.08 0.04 0.08"/>
            <bone name="mEyeRight" pos="0.08 -0.04 0.08"/>
          </bone>
        </bone>
        <bone name="mCollarLeft" pos="0 0.07 0.14">
          <bone name="mShoulderLeft" pos="0 0.09 0">
            <bone name="mElbowLeft" pos="0 0.27 0"><bone name="mWristLeft" pos="0 0.24 0"/></bone>
          </bone>
        </bone>
        <bone name="mCollarRight" pos="0 -0.07 0.14">
          <bone name="mShoulderRight" pos="0 -0.09 0">
            <bone name="mElbowRight" pos="0 -0.27 0"><bone name="mWristRight" pos="0 -0.24 0"/></bone>
          </bone>
        </bone>
      </bone>
    </bone>
    <bone name="mHipLeft" pos="0 0.09 -0.05">
      <bone name="mKneeLeft" pos="0 0 -0.44">
        <bone name="mAnkleLeft" pos="0 0 -0.43"><bone name="mFootLeft" pos="0.1 0 -0.06"/></bone>
      </bone>
    </bone>
    <bone name="mHipRight" pos="0 -0.09 -0.05">
      <bone name="mKneeRight" pos="0 0 -0.44">
        <bone name="mAnkleRight" pos="0 0 -0.43"><bone name="mFootRight" pos="0.1 0 -0.06"/></bone>
      </bone>
    </bone>
  </bone>
</linden_skeleton>
