const PROBLEMS: Record<string, string> = {
  ENOENT: 'there is no such file or directory',
  EISDIR: 'it is a directory',
  ENOTDIR: 'part of its path is not a directory',
  EACCES: 'this user has no permission',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
};

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

/** Why a file operation failed, as a clause. */
export function problemOf(error: unknown): string {
  return PROBLEMS[errorCode(error) ?? ''] ?? (error as Error).message.replace(/\.$/, '');
}
