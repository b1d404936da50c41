package io.actorboot.spi;

import io.actorboot.ActorRef;
import io.actorboot.Request;
import io.actorboot.io.Connected;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.MetaProcess;

/**
 * A request that gives whichever process it reaches a connection. That process spawns the meta-process and handles
 * {@link Connected}, and the reply is the connection's ref.
 *
 * @param connection the meta-process
 * @param info what the process is told about it
 */
public record Attach(MetaProcess connection, ConnectionInfo info) implements Request<ActorRef>, LabeledMessage {

    @Override
    public String label() {
        return "Connected";
    }
}
