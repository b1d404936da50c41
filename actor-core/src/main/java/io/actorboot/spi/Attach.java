package io.actorboot.spi;

import io.actorboot.ActorRef;
import io.actorboot.Request;
import io.actorboot.io.Connected;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.MetaProcess;

/**
 * A request that gives a connection to whichever process receives it. That process spawns the meta-process and handles
 * {@link Connected}. The reply is the ref of the connection.
 *
 * @param connection the meta-process
 * @param info what the process is told about the connection
 */
public record Attach(MetaProcess connection, ConnectionInfo info) implements Request<ActorRef>, RuntimeRequest {

    @Override
    public String label() {
        return "Connected";
    }
}
