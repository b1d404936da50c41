package io.actorboot.net;

import io.actorboot.ActorRef;
import java.util.Optional;

/**
 * The message that an {@link SseClient} sends to its target for each server-sent event that arrives.
 *
 * @param connection the ref of the client that has received the event
 * @param name the event's name, or {@code message} if the server has given no name
 * @param data the event's data lines, joined with line feeds
 * @param id the event's id. If the event has no id, this value is the id of the latest event that had an id
 */
public record SseReceived(ActorRef connection, String name, String data, Optional<String> id) {}
