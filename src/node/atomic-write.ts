import { randomBytes } from "node:crypto";
import { open, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname } from "node:path";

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

/** Replaces a file so that, whenever the process or the machine stops, it holds all of the old data or all of the new. */
export async function writeAtomically(path: string, data: Uint8Array): Promise<void> {
  // A link keeps pointing at the file, and the file keeps its permissions.
  const target = (await realpath(path).catch(undefinedIfMissing)) ?? path;
  const existing = await stat(target).catch(undefinedIfMissing);
  if (existing && !existing.isFile()) throw new Error(`${path} is not a regular file`);
  const temporary = `${target}.${process.pid}-${randomBytes(4).toString("hex")}.tmp`;
  const handle = await open(temporary, "wx");
  try {
    try {
      if (existing) await handle.chmod(existing.mode);
      await handle.writeFile(data);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
  await syncFolder(dirname(target));
}
