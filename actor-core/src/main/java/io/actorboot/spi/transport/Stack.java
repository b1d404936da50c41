package io.actorboot.spi.transport;

import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Endpoint;
import io.actorboot.remote.Registrar;
import java.util.Optional;
import java.util.ServiceLoader;

/** A handshake and a protocol, for one node. A node can run several side by side. Safe on any thread. */
public interface Stack {

    /** The name of the default stack, which serves every acceptor and route that names no stack. */
    String NATIVE = "native";

    /** Opens an acceptor, and returns where it is reached. */
    Endpoint listen(Acceptor acceptor);

    /** Returns the acceptor that this stack opens if none of the node's acceptors names this stack. */
    default Optional<Acceptor> ownAcceptor() {
        return Optional.empty();
    }

    /** Returns whether this stack should be used for a node for which no route names a stack. */
    default boolean claims(String node) {
        return false;
    }

    /** Returns a connection that takes packets at once, and has no link yet. It must not call the peer. */
    Connection open(Peer peer);

    /** Returns the registrar to use if the node is given none. */
    Optional<Registrar> defaultRegistrar();

    /** Allows a type in messages, or throws {@link IllegalArgumentException} if the type cannot be serialized. */
    void register(Class<?> type);

    /** Lets a type and its subtypes be sent as a value of another type, which is registered too. */
    <T, S> void substitute(String name, Class<T> type, Class<S> as, Conversion<T, S> out, Conversion<S, T> in);

    /**
     * Like {@link #substitute}, for a type of a library. It applies only if the application has not given the type an
     * encoding of its own. It covers the subtypes of an interface or of an abstract class, but not those of another
     * class, whose fields would be lost.
     */
    default <T, S> void substituteByDefault(
            String name, Class<T> type, Class<S> as, Conversion<T, S> out, Conversion<S, T> in) {}

    /** Like {@link #register}, for an exception that a substitution may have covered so far. */
    default void registerRejection(Class<?> type) {}

    /** Waits briefly for the connections that were closed to finish, and gives up all ports and threads. */
    void close();

    /** One direction of a substitution. */
    interface Conversion<A, B> {

        /** Converts a value. If it throws, only that one message is refused. */
        B convert(A value) throws Exception;
    }

    /** Makes a stack for each node that names it. Found by {@link ServiceLoader}. */
    interface Provider {

        /** Returns the name by which acceptors and routes refer to the stack. */
        String name();

        /** Makes the stack, which opens no port yet. */
        Stack create(StackHost host);
    }
}
