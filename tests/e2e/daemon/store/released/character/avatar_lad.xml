<!-- The stores beside this folder were written with this character, which keeps them small. -->
<linden_avatar>
  <layer_set body_region="upper_body" width="512">
    <layer name="skin" fixed_color="200, 150, 120, 255"/>
    <layer name="shirt">
      <texture local_texture="upper_shirt"/>
      <param id="803" wearable="shirt" value_default="1">
        <param_color><value color="0, 0, 0, 255"/><value color="255, 0, 0, 255"/></param_color>
      </param>
    </layer>
  </layer_set>
  <driver_parameters>
    <param id="11001" wearable="shape" value_min="-2" value_max="2"><param_driver/></param>
  </driver_parameters>
</linden_avatar>
