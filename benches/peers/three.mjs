// Times three.js posing a GLB file's first clip, at the same times as benches/library.rs.
// Usage: node three.mjs FILE; prints one line of JSON.
import { readFileSync } from "node:fs";
import { AnimationMixer, REVISION } from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

const POSES = 3600;
const file = new Uint8Array(readFileSync(process.argv[2]));
const { scene, animations: [clip], parser } = await new GLTFLoader().parseAsync(file.buffer, "");
const mixer = new AnimationMixer(scene);
mixer.clipAction(clip).play();

/** @param {number} stepSecs @returns {number} the median nanoseconds for one bone */
function nanosPerBone(stepSecs) {
  const millis = Array.from({ length: 3 }, () => {
    const start = performance.now();
    for (let nth = 0; nth < POSES; nth++) {
      mixer.update(stepSecs);
      scene.updateMatrixWorld();
    }
    return performance.now() - start;
  });
  return (millis.sort((a, b) => a - b)[1] * 1e6) / POSES / parser.json.nodes.length;
}

console.log(JSON.stringify({
  version: `r${REVISION}`,
  playing_ns: nanosPerBone(1 / 60),
  scrubbing_ns: nanosPerBone(0.61803398875 * clip.duration),
}));
