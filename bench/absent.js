// Stands for a peer that an engine cannot load.
export const [Encoder, Decoder] = [];
