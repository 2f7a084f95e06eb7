const KEPT = Symbol.for('shadowbox.dawn');

/** Dawn, which is an optional dependency of over 100 MB and so is loaded only here. */
export async function loadGpu(): Promise<GPU> {
  const { create } = await import('webgpu');
  // Vulkan's loader prints errors about a desktop session that a compute job does not need.
  if (process.platform === 'linux') process.env.XDG_RUNTIME_DIR ??= '/nonexistent';
  // Once the instance is collected, the process crashes or hangs.
  return ((globalThis as { [KEPT]?: GPU })[KEPT] ??= create([]));
}
