const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path and the working folder.',
  ENOTDIR: 'part of the path is not a folder. Check the path.',
  EISDIR: 'it is a folder. Name a file.',
  EACCES: 'permission is denied. Check the permissions, or choose another place.',
  EPERM: 'permission is denied. Check the permissions, or choose another place.',
  EROFS: 'the file system is read-only. Choose another place.',
  ENOSPC: 'the disk is full. Free some space, or write less often.',
  EDQUOT: 'the disk quota is used up. Free some space, or write less often.',
  EFBIG: 'the file has reached the largest size allowed. Write less often, or raise the limit.',
};

/** Why a file operation failed and what to do, to follow "Cannot read FILE: ". */
export function explainFailure(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return REASONS[code ?? ''] ?? `${message}.`;
}
