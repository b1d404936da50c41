package io.actorboot;

/**
 * Carries a message that did not fit in a full mailbox to the {@linkplain SpawnOptions#withFallback fallback process}.
 *
 * @param target the process that the message was sent to
 * @param tag the tag that was given to {@link SpawnOptions#withFallback}
 * @param message the message that did not fit
 */
public record Overflow(ActorRef target, String tag, Object message) {}
