import { randomBytes } from "node:crypto";
import type { Stats } from "node:fs";
import { type FileHandle, open, readlink, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** The `code` of a system error, such as `"ENOENT"`. */
export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** For `catch`: a file that is not there gives `undefined`; every other failure stays one. */
export function undefinedIfMissing(error: unknown): undefined {
  if (errorCode(error) !== "ENOENT") throw error;
}

/** Makes a change to a folder's entries durable. */
export async function syncFolder(folder: string): Promise<void> {
  try {
    const handle = await open(folder, "r");
    await handle.sync().finally(() => handle.close());
  } catch (error) {
    // Windows and some network file systems cannot flush a folder.
    if (!["EISDIR", "EPERM", "EINVAL", "ENOTSUP"].includes(errorCode(error) ?? "")) throw error;
  }
}

const TEMPORARY_NAME = /\.(\d+)-[\da-f]{8}\.tmp$/;

/** Whether {@link writeAtomically} made a file of this name. */
export function isTemporary(name: string): boolean {
  return TEMPORARY_NAME.test(name);
}

/** Whether it is a temporary file whose process has died. */
export function isAbandoned(name: string): boolean {
  const pid = TEMPORARY_NAME.exec(name)?.[1];
  try {
    // Signal 0 only asks whether the process exists.
    return pid !== undefined && !process.kill(Number(pid), 0);
  } catch (error) {
    return errorCode(error) === "ESRCH";
  }
}

/** The pauses, in milliseconds, between attempts at a rename: about five seconds in all. */
const RENAME_PAUSES = [5, 10, 20, 40, 80, 160, 320, 640, 1280, 2560];

/** Renames a file. Windows refuses that for as long as a virus scanner or a reader holds either one. */
export async function renamePatiently(from: string, to: string): Promise<void> {
  for (const pause of RENAME_PAUSES) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!["EPERM", "EACCES", "EBUSY"].includes(errorCode(error) ?? "")) throw error;
    }
    await sleep(pause);
  }
  await rename(from, to);
}

/** Only root may give a file away, and some file systems have neither owners nor modes. */
async function copyPermissions(handle: FileHandle, { uid, gid, mode }: Stats): Promise<void> {
  const unlessRefused = (error: unknown): void => {
    if (!["EPERM", "EINVAL", "ENOSYS", "ENOTSUP"].includes(errorCode(error) ?? "")) throw error;
  };
  await handle
    .chown(uid, gid)
    .catch(() => handle.chown(-1, gid))
    .catch(unlessRefused);
  await handle.chmod(mode).catch(unlessRefused);
}

/** The file that a path leads to, also through links to one that is not there yet. */
async function followLinks(path: string): Promise<string> {
  const real = await realpath(path).catch(undefinedIfMissing);
  if (real) return real;
  const link = await readlink(path).catch(() => undefined);
  return link === undefined ? path : followLinks(resolve(await realpath(dirname(path)), link));
}

/**
 * Replaces a file so that, whenever the process or the machine stops, it holds all of the old data or all of the new.
 * It gets the mode and owner of the first of `models` that exists, and else keeps its own.
 */
export async function writeAtomically(path: string, data: Uint8Array, models: readonly string[] = []): Promise<void> {
  const target = await followLinks(path);
  const existing = await stat(target).catch(undefinedIfMissing);
  if (existing && !existing.isFile()) throw new Error(`${path} is not a regular file`);
  const found = await Promise.all(models.map((model) => stat(model).catch(undefinedIfMissing)));
  const model = found.find(Boolean) ?? existing;
  // The target's own name may be as long as a name can be.
  const temporary = join(dirname(target), `twinpack.${process.pid}-${randomBytes(4).toString("hex")}.tmp`);
  const handle = await open(temporary, "wx", model?.mode);
  try {
    try {
      if (model) await copyPermissions(handle, model);
      await handle.writeFile(data);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await renamePatiently(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
  await syncFolder(dirname(target));
}
