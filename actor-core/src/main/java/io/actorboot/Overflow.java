package io.actorboot;

/**
 * A message that a full mailbox refused, as its {@linkplain SpawnOptions#withFallback fallback} gets it.
 *
 * @param target where the message was going
 * @param tag the tag that was set with the fallback
 * @param message the message itself
 */
public record Overflow(ActorRef target, String tag, Object message) {}
