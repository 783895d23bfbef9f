"""MRCPv2 (RFC 6787): SIP sets up a call, MRCP asks for speech, and RTP carries it."""
