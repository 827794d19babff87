//! Conformance suite for pixel centers, fill rules and texel mapping across graphics APIs.
