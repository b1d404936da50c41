package io.actorboot.io;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;

/**
 * A connection has ended. Nothing more comes from it.
 *
 * @param connection the connection
 * @param status how it ended
 */
public record Disconnected(ActorRef connection, ExitStatus status) {}
