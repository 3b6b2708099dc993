<linden_skeleton/>
