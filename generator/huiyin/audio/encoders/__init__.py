"""The encoders of speech that are quicker than those of libsndfile: G.711, MP3 and Opus."""
