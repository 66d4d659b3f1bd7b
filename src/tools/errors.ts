/** A model or a lock that cannot be used at all. The command line exits with 2. */
export class ModelError extends Error {}
