package io.actorboot.test;

import io.actorboot.remote.Acceptor;
import io.actorboot.remote.Endpoint;
import io.actorboot.remote.Registrar;
import io.actorboot.spi.transport.Connection;
import io.actorboot.spi.transport.Peer;
import io.actorboot.spi.transport.Stack;
import io.actorboot.spi.transport.StackHost;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;

/**
 * The network stack of a simulation that is not part of a test cluster. It opens no socket, whatever the node's
 * settings say.
 */
final class FakeStack implements Stack, Stack.Provider {

    final ConcurrentMap<String, FakeNode> nodes = new ConcurrentHashMap<>();

    @Override
    public String name() {
        return NATIVE;
    }

    @Override
    public Stack create(StackHost host) {
        return this;
    }

    @Override
    public Endpoint listen(Acceptor acceptor) {
        throw new IllegalStateException("a simulated node accepts nobody");
    }

    @Override
    public Connection open(Peer peer) {
        return new FakeConnection(peer, nodes.get(peer.name()));
    }

    @Override
    public Optional<Registrar> defaultRegistrar() {
        return Optional.empty();
    }

    @Override
    public void register(Class<?> type) {}

    @Override
    public <T, S> void substitute(String name, Class<T> type, Class<S> as, Conversion<T, S> out, Conversion<S, T> in) {}

    @Override
    public void close() {}
}
