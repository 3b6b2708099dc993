<?xml version="1.0" encoding="US-ASCII"?>
<!--
  Kiln's starter character: a small definition that uses every feature of the format. A slider
  that Linden's character also has keeps its id, so real wearables mean much the same here.
  The skeleton, images and meshes come from the generator in this folder.
-->
<linden_avatar version="2.0" wearable_definition_version="22" kiln_starter="true">
  <skeleton file_name="avatar_skeleton.xml">
    <attachment_point id="1" name="Chest" joint="mChest" position="0.1 0 0.05"/>
    <attachment_point id="2" name="Skull" joint="mHead" position="0 0 0.2"/>
    <attachment_point id="5" name="Left Hand" joint="mWristLeft" position="0 0.08 -0.02"/>
    <attachment_point id="6" name="Right Hand" joint="mWristRight" position="0 -0.08 -0.02"/>
    <attachment_point id="7" name="Left Foot" joint="mFootLeft" position="0 0 0"/>
    <attachment_point id="8" name="Right Foot" joint="mFootRight" position="0 0 0"/>
    <attachment_point id="9" name="Spine" joint="mChest" position="-0.1 0 0"/>
    <attachment_point id="10" name="Pelvis" joint="mPelvis" position="0 0 -0.1"/>
    <attachment_point id="13" name="Left Ear" joint="mHead" position="0 0.09 0.07"/>
    <attachment_point id="14" name="Right Ear" joint="mHead" position="0 -0.09 0.07"/>
    <attachment_point id="17" name="Nose" joint="mHead" position="0.12 0 0.05"/>
    <attachment_point id="39" name="Neck" joint="mNeck" position="0 0 0"/>
    <attachment_point id="40" name="Avatar Center" joint="mRoot" position="0 0 0"/>
    <param id="33" group="0" wearable="shape" name="Height" value_min="-2.3" value_max="2">
      <param_skeleton>
        <bone name="mTorso" scale="0 0 0.04"/>
        <bone name="mChest" scale="0 0 0.04"/>
        <bone name="mShoulderLeft" scale="0 0.06 0"/>
        <bone name="mShoulderRight" scale="0 0.06 0"/>
        <bone name="mElbowLeft" scale="0 0.06 0"/>
        <bone name="mElbowRight" scale="0 0.06 0"/>
        <bone name="mHipLeft" scale="0 0 0.08"/>
        <bone name="mHipRight" scale="0 0 0.08"/>
        <bone name="mKneeLeft" scale="0 0 0.08"/>
        <bone name="mKneeRight" scale="0 0 0.08"/>
      </param_skeleton>
    </param>
    <param id="34" group="0" wearable="shape" name="Thickness" value_min="-0.7" value_max="1.5">
      <param_skeleton>
        <bone name="mPelvis" scale="0.12 0.12 0"/>
        <bone name="mTorso" scale="0.12 0.12 0"/>
        <bone name="mChest" scale="0.12 0.12 0"/>
        <bone name="mHipLeft" scale="0.12 0.12 0"/>
        <bone name="mHipRight" scale="0.12 0.12 0"/>
        <bone name="mKneeLeft" scale="0.12 0.12 0"/>
        <bone name="mKneeRight" scale="0.12 0.12 0"/>
        <bone name="mShoulderLeft" scale="0.12 0 0.12"/>
        <bone name="mShoulderRight" scale="0.12 0 0.12"/>
        <bone name="mElbowLeft" scale="0.12 0 0.12"/>
        <bone name="mElbowRight" scale="0.12 0 0.12"/>
      </param_skeleton>
    </param>
    <param id="36" group="0" wearable="shape" name="Shoulders" value_min="-1.8" value_max="1.4">
      <param_skeleton>
        <bone name="mChest" scale="0 0.05 0"/>
        <bone name="mCollarLeft" scale="0 0.1 0"/>
        <bone name="mCollarRight" scale="0 0.1 0"/>
      </param_skeleton>
    </param>
    <param id="37" group="0" wearable="shape" name="Hip Width" value_min="-3.2" value_max="2.8">
      <param_skeleton><bone name="mPelvis" scale="0 0.04 0"/></param_skeleton>
    </param>
    <param id="38" group="0" wearable="shape" name="Torso Length" value_min="-1" value_max="1">
      <param_skeleton><bone name="mTorso" scale="0 0 0.25"/></param_skeleton>
    </param>
    <param id="692" group="0" wearable="shape" name="Leg Length" value_min="-1" value_max="1">
      <param_skeleton>
        <bone name="mHipLeft" scale="0 0 0.15"/>
        <bone name="mHipRight" scale="0 0 0.15"/>
        <bone name="mKneeLeft" scale="0 0 0.15"/>
        <bone name="mKneeRight" scale="0 0 0.15"/>
      </param_skeleton>
    </param>
    <param id="693" group="0" wearable="shape" name="Arm Length" value_min="-1" value_max="1">
      <param_skeleton>
        <bone name="mShoulderLeft" scale="0 0.15 0"/>
        <bone name="mShoulderRight" scale="0 0.15 0"/>
        <bone name="mElbowLeft" scale="0 0.15 0"/>
        <bone name="mElbowRight" scale="0 0.15 0"/>
      </param_skeleton>
    </param>
    <param id="756" group="0" wearable="shape" name="Neck Length" value_min="-1" value_max="1">
      <param_skeleton><bone name="mNeck" scale="0 0 0.4"/></param_skeleton>
    </param>
    <param id="32" group="1" wearable="shape" name="Male Skeleton">
      <param_skeleton>
        <bone name="mChest" scale="0.04 0.1 0.04"/>
        <bone name="mNeck" scale="0.15 0.15 0"/>
        <bone name="mPelvis" scale="0 -0.05 0"/>
      </param_skeleton>
    </param>
    <param id="655" group="1" wearable="shape" name="Head Scale"
           value_min="-0.15" value_max="0.15">
      <param_skeleton>
        <bone name="mHead" scale="1 1 1"/>
        <bone name="mSkull" scale="1 1 1"/>
        <bone name="mEyeLeft" scale="1 1 1"/>
        <bone name="mEyeRight" scale="1 1 1"/>
      </param_skeleton>
    </param>
    <param id="11001" group="0" wearable="shape" name="Hover" value_min="-2" value_max="2">
      <param_skeleton/>
    </param>
  </skeleton>

  <mesh type="hairMesh" lod="0" file_name="avatar_hair.llm">
    <param id="763" group="0" wearable="hair" name="Hair_Volume" value_default="0.5">
      <param_morph/>
    </param>
    <param id="135" group="0" wearable="hair" name="Hair_Back_Length" value_default="0.5">
      <param_morph/>
    </param>
  </mesh>
  <mesh type="hairMesh" lod="1" file_name="avatar_hair_1.llm" reference="avatar_hair.llm"/>
  <mesh type="headMesh" lod="0" file_name="avatar_head.llm">
    <param id="2" group="0" wearable="shape" name="Nose_Size" value_min="-0.8" value_max="2.5">
      <param_morph/>
    </param>
    <param id="40" group="1" wearable="shape" name="Male_Head">
      <param_morph/>
    </param>
  </mesh>
  <mesh type="headMesh" lod="1" file_name="avatar_head_1.llm" reference="avatar_head.llm"/>
  <mesh type="upperBodyMesh" lod="0" file_name="avatar_upper_body.llm">
    <param id="105" group="0" wearable="shape" name="Breast_Size" sex="female" value_default="0.5">
      <param_morph/>
    </param>
    <param id="634" group="1" wearable="shape" name="Fat_Torso">
      <param_morph><volume_morph name="BELLY" scale="0.04 0.04 0" pos="0.02 0 0"/></param_morph>
    </param>
    <param id="628" group="1" wearable="shirt" name="Displace_Loose_Upperbody">
      <param_morph/>
    </param>
  </mesh>
  <mesh type="upperBodyMesh" lod="1" file_name="avatar_upper_body_1.llm" reference="avatar_upper_body.llm"/>
  <mesh type="lowerBodyMesh" lod="0" file_name="avatar_lower_body.llm">
    <param id="635" group="1" wearable="shape" name="Fat_Legs">
      <param_morph/>
    </param>
    <param id="516" group="1" wearable="pants" name="Displace_Loose_Lowerbody">
      <param_morph/>
    </param>
  </mesh>
  <mesh type="lowerBodyMesh" lod="1" file_name="avatar_lower_body_1.llm" reference="avatar_lower_body.llm"/>
  <mesh type="skirtMesh" lod="0" file_name="avatar_skirt.llm">
    <param id="851" group="1" wearable="skirt" name="Fat_Skirt" cross_wearable="true">
      <param_morph/>
    </param>
  </mesh>
  <mesh type="skirtMesh" lod="1" file_name="avatar_skirt_1.llm" reference="avatar_skirt.llm"/>
  <mesh type="eyeBallLeftMesh" lod="0" file_name="avatar_eye_left.llm"/>
  <mesh type="eyeBallRightMesh" lod="0" file_name="avatar_eye_right.llm"/>

  <global_color name="skin_color">
    <param id="111" group="0" wearable="skin" name="Pigment" value_default="0.3">
      <param_color>
        <value color="255,224,205,255"/>
        <value color="232,180,140,255"/>
        <value color="150,96,62,255"/>
        <value color="66,40,28,255"/>
      </param_color>
    </param>
    <param id="110" group="0" wearable="skin" name="Ruddiness" value_min="0" value_max="0.1">
      <param_color operation="blend"><value color="210,60,50,255"/></param_color>
    </param>
  </global_color>
  <global_color name="hair_color">
    <param id="114" group="0" wearable="hair" name="Blonde Hair" value_default="0.35">
      <param_color>
        <value color="24,20,20,255"/>
        <value color="104,66,40,255"/>
        <value color="190,140,78,255"/>
        <value color="246,218,150,255"/>
      </param_color>
    </param>
    <param id="113" group="0" wearable="hair" name="Red Hair">
      <param_color><value color="0,0,0,255"/><value color="130,36,8,255"/></param_color>
    </param>
    <param id="115" group="0" wearable="hair" name="White Hair">
      <param_color><value color="0,0,0,255"/><value color="235,235,240,255"/></param_color>
    </param>
  </global_color>
  <global_color name="eye_color">
    <param id="99" group="0" wearable="eyes" name="Eye Color">
      <param_color>
        <value color="110,66,36,255"/>
        <value color="150,120,56,255"/>
        <value color="72,140,88,255"/>
        <value color="70,130,200,255"/>
        <value color="130,150,170,255"/>
      </param_color>
    </param>
    <param id="98" group="0" wearable="eyes" name="Eye Lightness">
      <param_color><value color="0,0,0,0"/><value color="120,120,120,255"/></param_color>
    </param>
  </global_color>

  <layer_set body_region="head" width="2048" height="2048">
    <layer name="relief" render_pass="bump" fixed_color="128,128,128,255"/>
    <layer name="skin" global_color="skin_color"><texture tga_file="skin_grain.tga"/></layer>
    <layer name="shading">
      <texture tga_file="head_shading.tga" file_is_mask="true"/>
      <param id="158" group="1" wearable="skin" name="Face Shading">
        <param_color><value color="0,0,0,130"/><value color="0,0,0,255"/></param_color>
      </param>
    </layer>
    <layer name="freckles" fixed_color="140,76,44,150">
      <param id="165" group="0" wearable="skin" name="Freckles">
        <param_alpha tga_file="freckles.tga" domain="0.5" skip_if_zero="true"/>
      </param>
    </layer>
    <layer name="blush" fixed_color="235,110,110,110">
      <param id="704" group="0" wearable="skin" name="Blush" value_min="0" value_max="0.9">
        <param_alpha tga_file="cheeks.tga" domain="0.8" skip_if_zero="true"/>
      </param>
      <param id="711" group="0" wearable="skin" name="Blush Opacity" value_default="0.5">
        <param_alpha multiply_blend="true"/>
      </param>
    </layer>
    <layer name="facial hair" global_color="hair_color">
      <param id="167" group="0" wearable="hair" name="Moustache" sex="male">
        <param_alpha tga_file="moustache.tga" domain="0.2" skip_if_zero="true"/>
      </param>
      <param id="169" group="0" wearable="hair" name="Chin Curtains" sex="male">
        <param_alpha tga_file="beard.tga" domain="0.2" skip_if_zero="true"/>
      </param>
    </layer>
    <layer name="features"><texture tga_file="face.tga"/></layer>
    <layer name="irises" global_color="eye_color"><texture tga_file="face_irises.tga"/></layer>
    <layer name="lipstick">
      <param id="700" group="0" wearable="skin" name="Lipstick Color" value_default="0.25">
        <param_color>
          <value color="236,130,146,190"/>
          <value color="200,40,64,190"/>
          <value color="96,20,44,190"/>
        </param_color>
      </param>
      <param id="701" group="0" wearable="skin" name="Lipstick" value_min="0" value_max="0.9">
        <param_alpha tga_file="lips.tga" domain="0.8" skip_if_zero="true"/>
      </param>
    </layer>
    <layer name="eyebrows" global_color="hair_color">
      <param id="119" group="0" wearable="hair" name="Eyebrow Size" value_default="0.5">
        <param_alpha tga_file="eyebrows.tga" domain="0.25"/>
      </param>
      <param id="750" group="0" wearable="hair" name="Eyebrow Density" value_default="0.9">
        <param_color operation="multiply">
          <value color="255,255,255,0"/>
          <value color="255,255,255,255"/>
        </param_color>
      </param>
    </layer>
    <layer name="scalp" global_color="hair_color"><texture tga_file="scalp.tga"/></layer>
    <layer name="head_bodypaint"><texture local_texture="head_bodypaint"/></layer>
    <layer name="head_tattoo">
      <texture local_texture="head_tattoo"/>
      <param id="1062" group="1" wearable="tattoo" name="tattoo_red" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="255,0,0,255"/></param_color>
      </param>
      <param id="1063" group="1" wearable="tattoo" name="tattoo_green" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,255,0,255"/></param_color>
      </param>
      <param id="1064" group="1" wearable="tattoo" name="tattoo_blue" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,0,255,255"/></param_color>
      </param>
    </layer>
    <layer name="head_universal_tattoo">
      <texture local_texture="head_universal_tattoo"/>
    </layer>
    <layer name="corners" visibility_mask="true">
      <texture tga_file="head_outline.tga" file_is_mask="true"/>
    </layer>
    <layer name="head_alpha" visibility_mask="true">
      <texture local_texture="head_alpha"/>
    </layer>
  </layer_set>

  <layer_set body_region="upper_body" width="2048" height="2048">
    <layer name="skin" global_color="skin_color"><texture tga_file="skin_grain.tga"/></layer>
    <layer name="upper_bodypaint"><texture local_texture="upper_bodypaint"/></layer>
    <layer name="upper_tattoo">
      <texture local_texture="upper_tattoo"/>
      <param id="1065" group="1" wearable="tattoo" name="tattoo_red" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="255,0,0,255"/></param_color>
      </param>
      <param id="1066" group="1" wearable="tattoo" name="tattoo_green" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,255,0,255"/></param_color>
      </param>
      <param id="1067" group="1" wearable="tattoo" name="tattoo_blue" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,0,255,255"/></param_color>
      </param>
    </layer>
    <layer name="upper_universal_tattoo">
      <texture local_texture="upper_universal_tattoo"/>
    </layer>
    <layer name="upper_undershirt">
      <texture local_texture="upper_undershirt"/>
      <param id="821" group="0" wearable="undershirt" name="undershirt_red" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="255,0,0,255"/></param_color>
      </param>
      <param id="822" group="0" wearable="undershirt" name="undershirt_green" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,255,0,255"/></param_color>
      </param>
      <param id="823" group="0" wearable="undershirt" name="undershirt_blue" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,0,255,255"/></param_color>
      </param>
      <param id="603" group="0" wearable="undershirt" name="Sleeve Length" value_default="0.15">
        <param_alpha tga_file="sleeves.tga" domain="0.02"/>
      </param>
      <param id="604" group="0" wearable="undershirt" name="Bottom" value_default="0.9">
        <param_alpha tga_file="hem.tga" domain="0.02" multiply_blend="true"/>
      </param>
      <param id="605" group="0" wearable="undershirt" name="Collar Front" value_default="0.6">
        <param_alpha tga_file="collar.tga" domain="0.02" multiply_blend="true"/>
      </param>
    </layer>
    <layer name="upper_gloves">
      <texture local_texture="upper_gloves"/>
      <param id="827" group="0" wearable="gloves" name="gloves_red" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="255,0,0,255"/></param_color>
      </param>
      <param id="829" group="0" wearable="gloves" name="gloves_green" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,255,0,255"/></param_color>
      </param>
      <param id="830" group="0" wearable="gloves" name="gloves_blue" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,0,255,255"/></param_color>
      </param>
      <param id="93" group="0" wearable="gloves" name="Glove Length" value_default="0.3">
        <param_alpha tga_file="gloves.tga" domain="0.02"/>
      </param>
    </layer>
    <layer name="shirt shadow" fixed_color="0,0,0,70">
      <texture local_texture="upper_shirt" local_texture_alpha_only="true"/>
      <param id="900" group="1" wearable="shirt" name="Sleeve Shadow"
             value_min="0.05" value_max="1">
        <param_alpha tga_file="sleeves.tga" domain="0.06"/>
      </param>
      <param id="901" group="1" wearable="shirt" name="Hem Shadow" value_min="0.05" value_max="1">
        <param_alpha tga_file="hem.tga" domain="0.06" multiply_blend="true"/>
      </param>
      <param id="902" group="1" wearable="shirt" name="Collar Shadow"
             value_min="0.08" value_max="1">
        <param_alpha tga_file="collar.tga" domain="0.08" multiply_blend="true"/>
      </param>
    </layer>
    <layer name="upper_shirt">
      <texture local_texture="upper_shirt"/>
      <param id="803" group="0" wearable="shirt" name="shirt_red" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="255,0,0,255"/></param_color>
      </param>
      <param id="804" group="0" wearable="shirt" name="shirt_green" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,255,0,255"/></param_color>
      </param>
      <param id="805" group="0" wearable="shirt" name="shirt_blue" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,0,255,255"/></param_color>
      </param>
      <param id="600" group="1" wearable="shirt" name="Sleeve Cut">
        <param_alpha tga_file="sleeves.tga" domain="0.02"/>
      </param>
      <param id="601" group="1" wearable="shirt" name="Hem Cut">
        <param_alpha tga_file="hem.tga" domain="0.02" multiply_blend="true"/>
      </param>
      <param id="602" group="1" wearable="shirt" name="Collar Cut">
        <param_alpha tga_file="collar.tga" domain="0.02" multiply_blend="true"/>
      </param>
    </layer>
    <layer name="upper_jacket">
      <texture local_texture="upper_jacket"/>
      <param id="831" group="1" wearable="jacket" name="jacket_red" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="255,0,0,255"/></param_color>
      </param>
      <param id="832" group="1" wearable="jacket" name="jacket_green" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,255,0,255"/></param_color>
      </param>
      <param id="833" group="1" wearable="jacket" name="jacket_blue" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,0,255,255"/></param_color>
      </param>
      <param id="606" group="0" wearable="jacket" name="Sleeve Length" value_default="0.9">
        <param_alpha tga_file="sleeves.tga" domain="0.02"/>
      </param>
      <param id="607" group="0" wearable="jacket" name="Collar Front" value_default="0.8">
        <param_alpha tga_file="collar.tga" domain="0.02" multiply_blend="true"/>
      </param>
      <param id="609" group="0" wearable="jacket" name="Closed Front" value_default="0.3">
        <param_alpha tga_file="opening.tga" domain="0.02" multiply_blend="true"/>
      </param>
    </layer>
    <layer name="shading"><texture tga_file="upper_shading.tga" file_is_mask="true"/></layer>
    <layer name="backdrop"><texture tga_file="upper_backdrop.tga"/></layer>
    <layer name="upper_alpha" visibility_mask="true">
      <texture local_texture="upper_alpha"/>
    </layer>
  </layer_set>

  <layer_set body_region="lower_body" width="2048" height="2048">
    <layer name="skin" global_color="skin_color"><texture tga_file="skin_grain.tga"/></layer>
    <layer name="lower_bodypaint"><texture local_texture="lower_bodypaint"/></layer>
    <layer name="lower_tattoo">
      <texture local_texture="lower_tattoo"/>
      <param id="1068" group="1" wearable="tattoo" name="tattoo_red" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="255,0,0,255"/></param_color>
      </param>
      <param id="1069" group="1" wearable="tattoo" name="tattoo_green" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,255,0,255"/></param_color>
      </param>
      <param id="1070" group="1" wearable="tattoo" name="tattoo_blue" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,0,255,255"/></param_color>
      </param>
    </layer>
    <layer name="lower_universal_tattoo">
      <texture local_texture="lower_universal_tattoo"/>
    </layer>
    <layer name="lower_underpants">
      <texture local_texture="lower_underpants"/>
      <param id="824" group="0" wearable="underpants" name="underpants_red" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="255,0,0,255"/></param_color>
      </param>
      <param id="825" group="0" wearable="underpants" name="underpants_green" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,255,0,255"/></param_color>
      </param>
      <param id="826" group="0" wearable="underpants" name="underpants_blue" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,0,255,255"/></param_color>
      </param>
      <param id="619" group="0" wearable="underpants" name="Pants Length" value_default="0.25">
        <param_alpha tga_file="legs.tga" domain="0.02"/>
      </param>
      <param id="624" group="0" wearable="underpants" name="Pants Waist" value_default="0.8">
        <param_alpha tga_file="waist.tga" domain="0.02" multiply_blend="true"/>
      </param>
    </layer>
    <layer name="lower_socks">
      <texture local_texture="lower_socks"/>
      <param id="818" group="0" wearable="socks" name="socks_red" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="255,0,0,255"/></param_color>
      </param>
      <param id="819" group="0" wearable="socks" name="socks_green" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,255,0,255"/></param_color>
      </param>
      <param id="820" group="0" wearable="socks" name="socks_blue" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,0,255,255"/></param_color>
      </param>
      <param id="617" group="0" wearable="socks" name="Socks Length" value_default="0.35">
        <param_alpha tga_file="feet.tga" domain="0.02"/>
      </param>
    </layer>
    <layer name="lower_shoes">
      <texture local_texture="lower_shoes"/>
      <param id="812" group="0" wearable="shoes" name="shoes_red" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="255,0,0,255"/></param_color>
      </param>
      <param id="813" group="0" wearable="shoes" name="shoes_green" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,255,0,255"/></param_color>
      </param>
      <param id="817" group="0" wearable="shoes" name="shoes_blue" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,0,255,255"/></param_color>
      </param>
      <param id="616" group="0" wearable="shoes" name="Shoe Height" value_default="0.2">
        <param_alpha tga_file="feet.tga" domain="0.02"/>
      </param>
    </layer>
    <layer name="lower_pants">
      <texture local_texture="lower_pants"/>
      <param id="806" group="0" wearable="pants" name="pants_red" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="255,0,0,255"/></param_color>
      </param>
      <param id="807" group="0" wearable="pants" name="pants_green" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,255,0,255"/></param_color>
      </param>
      <param id="808" group="0" wearable="pants" name="pants_blue" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,0,255,255"/></param_color>
      </param>
      <param id="815" group="0" wearable="pants" name="Pants Length" value_default="0.9">
        <param_alpha tga_file="legs.tga" domain="0.02"/>
      </param>
      <param id="814" group="0" wearable="pants" name="Waist Height" value_default="1">
        <param_alpha tga_file="waist.tga" domain="0.02" multiply_blend="true"/>
      </param>
    </layer>
    <layer name="lower_jacket">
      <texture local_texture="lower_jacket"/>
      <param id="809" group="1" wearable="jacket" name="jacket_red" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="255,0,0,255"/></param_color>
      </param>
      <param id="810" group="1" wearable="jacket" name="jacket_green" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,255,0,255"/></param_color>
      </param>
      <param id="811" group="1" wearable="jacket" name="jacket_blue" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,0,255,255"/></param_color>
      </param>
      <param id="608" group="0" wearable="jacket" name="Jacket Length" value_default="0.4">
        <param_alpha tga_file="tails.tga" domain="0.02"/>
      </param>
    </layer>
    <layer name="shading"><texture tga_file="lower_shading.tga" file_is_mask="true"/></layer>
    <layer name="backdrop"><texture tga_file="lower_backdrop.tga"/></layer>
    <layer name="lower_alpha" visibility_mask="true">
      <texture local_texture="lower_alpha"/>
    </layer>
  </layer_set>

  <layer_set body_region="eyes" width="512" height="512">
    <layer name="whites"><texture tga_file="eye_white.tga"/></layer>
    <layer name="iris" global_color="eye_color"><texture local_texture="eyes_iris"/></layer>
    <layer name="eyes_tattoo"><texture local_texture="eyes_tattoo"/></layer>
    <layer name="eyes_alpha" visibility_mask="true">
      <texture local_texture="eyes_alpha"/>
    </layer>
  </layer_set>

  <layer_set body_region="skirt" width="2048" height="2048" clear_alpha="false">
    <layer name="fabric" write_all_channels="true">
      <texture local_texture="skirt"/>
      <param id="921" group="0" wearable="skirt" name="skirt_red" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="255,0,0,255"/></param_color>
      </param>
      <param id="922" group="0" wearable="skirt" name="skirt_green" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,255,0,255"/></param_color>
      </param>
      <param id="923" group="0" wearable="skirt" name="skirt_blue" value_default="1">
        <param_color><value color="0,0,0,255"/><value color="0,0,255,255"/></param_color>
      </param>
    </layer>
    <layer name="cut">
      <param id="858" group="0" wearable="skirt" name="Skirt Length"
             value_min="0.01" value_max="1" value_default="0.5">
        <param_alpha tga_file="skirt_length.tga" domain="0" multiply_blend="true"/>
      </param>
      <param id="859" group="0" wearable="skirt" name="Slit Front" value_default="1">
        <param_alpha tga_file="skirt_slit.tga" domain="0" multiply_blend="true"/>
      </param>
    </layer>
    <layer name="skirt_tattoo"><texture local_texture="skirt_tattoo"/></layer>
  </layer_set>

  <layer_set body_region="hair" width="2048" height="2048" clear_alpha="false">
    <layer name="strands" global_color="hair_color" write_all_channels="true">
      <texture local_texture="hair_grain"/>
    </layer>
    <layer name="hair_tattoo"><texture local_texture="hair_tattoo"/></layer>
    <layer name="tips" visibility_mask="true"><texture local_texture="hair_grain"/></layer>
    <layer name="hair_alpha" visibility_mask="true">
      <texture local_texture="hair_alpha"/>
    </layer>
  </layer_set>

  <layer_set body_region="leftarm" width="2048" height="2048" clear_alpha="false">
    <layer name="skin" global_color="skin_color"/>
    <layer name="leftarm_tattoo"><texture local_texture="leftarm_tattoo"/></layer>
  </layer_set>

  <layer_set body_region="leftleg" width="2048" height="2048" clear_alpha="false">
    <layer name="skin" global_color="skin_color"/>
    <layer name="leftleg_tattoo"><texture local_texture="leftleg_tattoo"/></layer>
  </layer_set>

  <layer_set body_region="aux1" width="2048" height="2048" clear_alpha="false">
    <layer name="ground" fixed_color="160,160,160,255"/>
    <layer name="aux1_tattoo"><texture local_texture="aux1_tattoo"/></layer>
  </layer_set>

  <layer_set body_region="aux2" width="2048" height="2048" clear_alpha="false">
    <layer name="ground" fixed_color="160,160,160,255"/>
    <layer name="aux2_tattoo"><texture local_texture="aux2_tattoo"/></layer>
  </layer_set>

  <layer_set body_region="aux3" width="2048" height="2048" clear_alpha="false" alpha_tga_file="head_outline.tga">
    <layer name="ground" fixed_color="160,160,160,255"/>
    <layer name="aux3_tattoo"><texture local_texture="aux3_tattoo"/></layer>
  </layer_set>

  <driver_parameters>
    <param id="80" group="0" wearable="shape" name="male">
      <param_driver><driven id="32"/><driven id="40"/></param_driver>
    </param>
    <param id="682" group="0" wearable="shape" name="Head Size" value_default="0.5">
      <param_driver><driven id="655"/></param_driver>
    </param>
    <param id="637" group="0" wearable="shape" name="Body Fat">
      <param_driver><driven id="634"/><driven id="635"/><driven id="851"/></param_driver>
    </param>
    <param id="150" group="0" wearable="skin" name="Body Definition" value_default="0.5">
      <param_driver><driven id="158" min1="0.1" max1="0.9"/></param_driver>
    </param>
    <param id="800" group="0" wearable="shirt" name="Sleeve Length" value_default="0.5">
      <param_driver><driven id="600"/><driven id="900"/></param_driver>
    </param>
    <param id="801" group="0" wearable="shirt" name="Shirt Bottom" value_default="1">
      <param_driver><driven id="601"/><driven id="901"/></param_driver>
    </param>
    <param id="802" group="0" wearable="shirt" name="Collar Front" value_default="0.75">
      <param_driver><driven id="602"/><driven id="902"/></param_driver>
    </param>
    <param id="828" group="0" wearable="shirt" name="Loose Shirt">
      <param_driver><driven id="628"/></param_driver>
    </param>
    <param id="816" group="0" wearable="pants" name="Loose Pants">
      <param_driver><driven id="516"/></param_driver>
    </param>
    <param id="834" group="0" wearable="jacket" name="jacket_red" value_default="1">
      <param_driver><driven id="831"/><driven id="809"/></param_driver>
    </param>
    <param id="835" group="0" wearable="jacket" name="jacket_green" value_default="1">
      <param_driver><driven id="832"/><driven id="810"/></param_driver>
    </param>
    <param id="836" group="0" wearable="jacket" name="jacket_blue" value_default="1">
      <param_driver><driven id="833"/><driven id="811"/></param_driver>
    </param>
    <param id="1071" group="2" wearable="tattoo" name="tattoo_red" value_default="1">
      <param_driver><driven id="1062"/><driven id="1065"/><driven id="1068"/></param_driver>
    </param>
    <param id="1072" group="2" wearable="tattoo" name="tattoo_green" value_default="1">
      <param_driver><driven id="1063"/><driven id="1066"/><driven id="1069"/></param_driver>
    </param>
    <param id="1073" group="2" wearable="tattoo" name="tattoo_blue" value_default="1">
      <param_driver><driven id="1064"/><driven id="1067"/><driven id="1070"/></param_driver>
    </param>
    <param id="10000" group="0" wearable="physics" name="Breast Physics Mass"
           value_min="0.1" value_max="1" value_default="0.1">
      <param_driver/>
    </param>
    <param id="11000" group="0" name="AppearanceMessage_Version" value_min="0" value_max="255">
      <param_driver/>
    </param>
  </driver_parameters>

  <morph_masks>
    <mask morph_name="Displace_Loose_Upperbody" body_region="upper_body" layer="upper_shirt"/>
    <mask morph_name="Displace_Loose_Lowerbody" body_region="lower_body" layer="lower_pants"/>
  </morph_masks>
</linden_avatar>
