// Checked by engines.test.ts, and never run: each adapter takes its engine's real declarations.
import * as BABYLON from "@babylonjs/core";
import * as cc from "cc";
import * as THREE from "three";
import { dataMember, t } from "twinpack";
import { registerBabylon } from "twinpack/babylon";
import { registerCocos } from "twinpack/cocos";
import { registerThree } from "twinpack/three";

registerBabylon(BABYLON);
registerCocos(cc);
registerThree(THREE);

export class Unit {
  @dataMember(cc.Vec3) position = new cc.Vec3();
  @dataMember(cc.Color) tint = cc.Color.WHITE.clone();
  @dataMember(t.rotation(BABYLON.Quaternion)) facing = new BABYLON.Quaternion();
  @dataMember(t.vector(THREE.Vector3, t.float32)) velocity = new THREE.Vector3();
}
