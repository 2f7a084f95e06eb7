struct Particle {
  high: vec3u,
  low: vec3u,
  image: vec3i,
  velocity: vec3f,
  force: vec3f,
  moved: vec3f,
  id: u32,
  groups: u32,
  kind: u32,
  hostRow: u32,
  mass: f32,
  /** Δt / 2m */
  kick: f32,
}

/** The compiler drops the loads of whatever a kernel does not use. */
fn loadParticle(index: u32) -> Particle {
  let high = state[HIGH * shape.stride + index];
  let low = state[LOW * shape.stride + index];
  let velocity = state[VELOCITY * shape.stride + index];
  let image = state[IMAGE * shape.stride + index];
  let byType = tables[velocity.w];
  return Particle(
    high.xyz, low.xyz, bitcast<vec3i>(image.xyz), bitcast<vec3f>(velocity.xyz),
    motion[index].xyz, motion[shape.stride + index].xyz,
    high.w, low.w, velocity.w, image.w, byType.x, byType.y,
  );
}

fn storeVelocity(index: u32, particle: Particle) {
  state[VELOCITY * shape.stride + index] = vec4u(bitcast<vec3u>(particle.velocity), particle.kind);
}

/** No force that a step could integrate is this large; an f32 overflows a little above it. */
const ABSURD_FORCE = 1e30;

fn storeForce(index: u32, particle: Particle) {
  motion[index] = vec4f(particle.force, 0.0);
  if !isAtMost(particle.force, ABSURD_FORCE) {
    atomicOr(&control.halted, BAD_FORCE);
    blame(particle.id);
  }
}

fn storePosition(index: u32, particle: Particle) {
  state[HIGH * shape.stride + index] = vec4u(particle.high, particle.id);
  state[LOW * shape.stride + index] = vec4u(particle.low, particle.groups);
  state[IMAGE * shape.stride + index] = vec4u(bitcast<vec3u>(particle.image), particle.hostRow);
  motion[shape.stride + index] = vec4f(particle.moved, 0.0);
  windows[index] = vec4u(windowOf(particle.high, particle.low, now.windowShift), particle.kind);
  let slack = (shape.skin - control.skinUsed - now.strain) / 2.0;
  if slack < 0.0 || dot(particle.moved, particle.moved) > slack * slack {
    atomicStore(&control.wantsRebuild, 1u);
  }
}

/** A mask of 0 stands for all particles. */
fn isInGroup(particle: Particle, mask: u32) -> bool {
  return mask == 0u || (particle.groups & mask) != 0u;
}

/** A number in the planes after the standard ones. */
fn loadExtra(index: u32, slot: u32) -> f32 {
  return bitcast<f32>(state[(IMAGE + 1u + slot / 4u) * shape.stride + index][slot % 4u]);
}

fn storeExtra(index: u32, slot: u32, value: f32) {
  state[(IMAGE + 1u + slot / 4u) * shape.stride + index][slot % 4u] = bitcast<u32>(value);
}

fn addToExtra(index: u32, slot: u32, value: f32) {
  storeExtra(index, slot, loadExtra(index, slot) + value);
}
