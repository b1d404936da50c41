package io.actorboot.durable.internal.store;

/**
 * The reply to a call with an idempotency key.
 *
 * @param id the actor and the idempotency key
 * @param fingerprint the hash of the call's method, principal and arguments
 * @param json the reply
 * @param expiresAt when the key is forgotten
 */
public record KeptReply(NamedId id, String fingerprint, String json, long expiresAt) {}
