package io.actorboot.net;

import io.actorboot.ActorRef;
import java.util.Optional;

/**
 * An {@link SseClient} has received an event.
 *
 * @param connection the client
 * @param name the event's name, which is {@code message} if it has none
 * @param data its lines, joined with LF
 * @param id its own id, or else that of the latest event which had one
 */
public record SseReceived(ActorRef connection, String name, String data, Optional<String> id) {}
