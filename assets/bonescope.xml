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
    <comment>Midtown Madness mesh or colour variants</comment>
    <glob pattern="*.xmod" weight="40"/>
    <glob pattern="*.shaders" weight="40"/>
  </mime-type>
  <mime-type type="model/x-angel-clip">
    <comment>Midtown Madness animation</comment>
    <glob pattern="*.anim" weight="40"/>
  </mime-type>
  <mime-type type="model/x-silkroad">
    <comment>Silkroad Online skeleton, animation, figure or texture</comment>
    <glob pattern="*.bsk" weight="40"/>
    <glob pattern="*.ban" weight="40"/>
    <glob pattern="*.bsr" weight="40"/>
    <glob pattern="*.cpd" weight="40"/>
    <glob pattern="*.bmt" weight="40"/>
    <glob pattern="*.ddj" weight="40"/>
    <magic>
      <match type="string" offset="0" value="JMXVBSK"/>
      <match type="string" offset="0" value="JMXVBAN"/>
      <match type="string" offset="0" value="JMXVRES"/>
      <match type="string" offset="0" value="JMXVCPD"/>
      <match type="string" offset="0" value="JMXVBMS"/>
      <match type="string" offset="0" value="JMXVBMT"/>
      <match type="string" offset="0" value="JMXVDDJ"/>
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
  <mime-type type="model/x-fbx">
    <comment>FBX scene</comment>
    <glob pattern="*.fbx" weight="40"/>
    <magic><match type="string" offset="0" value="Kaydara FBX Binary"/></magic>
  </mime-type>
  <mime-type type="model/vnd.collada+xml">
    <comment>Collada scene</comment>
    <glob pattern="*.dae" weight="40"/>
  </mime-type>
  <mime-type type="model/x-actorx">
    <comment>Unreal ActorX mesh or animation</comment>
    <glob pattern="*.psk" weight="40"/>
    <glob pattern="*.pskx" weight="40"/>
    <glob pattern="*.psa" weight="40"/>
    <magic><match type="string" offset="0" value="ACTRHEAD"/></magic>
    <magic><match type="string" offset="0" value="ANIMHEAD"/></magic>
  </mime-type>
  <mime-type type="model/x-valve-smd">
    <comment>Valve SMD model or animation</comment>
    <glob pattern="*.smd" weight="40"/>
  </mime-type>
  <mime-type type="model/x-md5">
    <comment>id Tech 4 mesh or animation</comment>
    <glob pattern="*.md5mesh" weight="40"/>
    <glob pattern="*.md5anim" weight="40"/>
    <magic><match type="string" offset="0" value="MD5Version"/></magic>
  </mime-type>
  <mime-type type="model/x-acclaim">
    <comment>Acclaim skeleton or motion</comment>
    <glob pattern="*.asf" weight="40"/>
    <glob pattern="*.amc" weight="40"/>
  </mime-type>
  <mime-type type="application/x-silkroad-pk2">
    <comment>Silkroad Online archive</comment>
    <glob pattern="*.pk2" weight="40"/>
    <magic><match type="string" offset="0" value="JoyMax File Manager!"/></magic>
  </mime-type>
  <mime-type type="application/x-angel-archive">
    <comment>Midtown Madness archive</comment>
    <glob pattern="*.ar" weight="40"/>
  </mime-type>
</mime-info>
