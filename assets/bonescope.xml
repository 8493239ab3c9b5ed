<?xml version="1.0" encoding="UTF-8"?>
<!-- Other programs use most of these extensions too, so they have a low weight. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="model/x-dmf">
    <comment>Dash Model Format model</comment>
    <glob pattern="*.dmf" weight="40"/>
    <glob pattern="*.dmx" weight="40"/>
    <magic>
      <match type="string" offset="0" value="DASH\x01\x00\x05\x00"/>
      <match type="string" offset="0" value="DMX\x00"/>
    </magic>
  </mime-type>
  <mime-type type="model/x-angel-skeleton">
    <comment>Midtown Madness skeleton</comment>
    <glob pattern="*.skel" weight="40"/>
    <magic><match type="string" offset="0" value="NumBones"/></magic>
  </mime-type>
  <mime-type type="model/x-angel-mesh">
    <comment>Midtown Madness mesh</comment>
    <glob pattern="*.xmod" weight="40"/>
  </mime-type>
  <mime-type type="model/x-angel-clip">
    <comment>Midtown Madness animation</comment>
    <glob pattern="*.anim" weight="40"/>
  </mime-type>
  <mime-type type="model/x-silkroad">
    <comment>Silkroad Online skeleton, animation or resource</comment>
    <glob pattern="*.bsk" weight="40"/>
    <glob pattern="*.ban" weight="40"/>
    <glob pattern="*.bsr" weight="40"/>
    <magic>
      <match type="string" offset="0" value="JMXVBSK"/>
      <match type="string" offset="0" value="JMXVBAN"/>
      <match type="string" offset="0" value="JMXVRES"/>
    </magic>
  </mime-type>
  <mime-type type="model/x-bvh">
    <comment>BVH motion capture</comment>
    <glob pattern="*.bvh" weight="40"/>
    <magic><match type="string" offset="0" value="HIERARCHY"/></magic>
  </mime-type>
  <mime-type type="model/x-vrm">
    <comment>VRM avatar or animation</comment>
    <sub-class-of type="model/gltf-binary"/>
    <glob pattern="*.vrm" weight="40"/>
    <glob pattern="*.vrma" weight="40"/>
  </mime-type>
</mime-info>
