package io.actorboot.durable.internal.store;

/**
 * Identifies a reminder or a kept reply.
 *
 * @param actor whom it belongs to
 * @param name the reminder's name, or the idempotency key
 */
public record NamedId(ActorId actor, String name) {}
