package io.actorboot.spring.internal.socket;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.io.MetaProcess;
import io.actorboot.net.TcpListener;
import io.actorboot.net.UdpSocket;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spring.Instances;
import io.actorboot.spring.internal.component.BeanComponent;
import io.actorboot.spring.internal.component.ComponentCatalog;
import io.actorboot.spring.internal.config.SocketSettings;
import io.actorboot.spring.internal.network.BundleTls;
import io.actorboot.spring.internal.setup.ActorSetupException;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Restart;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.ssl.NoSuchSslBundleException;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.context.ApplicationContext;

/** Turns {@code actor.sockets} into the children of a supervisor. */
final class SocketPlan {

    private final ActorNode node;
    private final ComponentCatalog components;
    private final ApplicationContext context;

    SocketPlan(ActorNode node, ComponentCatalog components, ApplicationContext context) {
        this.node = node;
        this.components = components;
        this.context = context;
    }

    List<ChildSpec> children(SocketSettings settings) {
        List<ChildSpec> all = new ArrayList<>();
        for (int i = 0; i < settings.tcp().size(); i++) {
            SocketSettings.Tcp entry = settings.tcp().get(i);
            all.add(child("tcp", i, entry.name(), name -> listener(entry).withTag(name)));
        }
        for (int i = 0; i < settings.udp().size(); i++) {
            SocketSettings.Udp entry = settings.udp().get(i);
            all.add(child(
                    "udp",
                    i,
                    entry.name(),
                    name -> UdpSocket.on(entry.host(), needed(entry.port(), "a port"))
                            .withTarget(target(needed(entry.target(), "a target")))));
        }
        return all;
    }

    private static ChildSpec child(
            String kind, int index, @Nullable String given, Function<String, MetaProcess> server) {
        String key = "actor.sockets." + kind + "[" + index + "]";
        String name = requireNonNullElse(given, kind + "-" + index);
        try {
            MetaProcess meta = server.apply(name);
            return ChildSpec.of(name, () -> new SocketOwner(key, meta)).withRestart(Restart.PERMANENT);
        } catch (IllegalArgumentException | NoSuchSslBundleException e) {
            throw new ActorSetupException(key + " is not valid: " + e.getMessage() + ".", "Correct that entry.", e);
        }
    }

    private static <T> T needed(@Nullable T value, String what) {
        if (value == null) {
            throw new IllegalArgumentException("it needs " + what);
        }
        return value;
    }

    private TcpListener listener(SocketSettings.Tcp entry) {
        ActorRef[] targets = Stream.concat(Stream.ofNullable(entry.target()), entry.targets().stream())
                .map(this::target)
                .toArray(ActorRef[]::new);
        TcpListener server = TcpListener.on(entry.host(), needed(entry.port(), "a port"))
                .withTargets(needed(targets.length == 0 ? null : targets, "a target"));
        server = entry.framing() == null
                ? server
                : server.withFraming(entry.framing().toFraming());
        server = entry.maxConnections() == null ? server : server.withMaxConnections(entry.maxConnections());
        server = entry.keepAlive() == null ? server : server.withKeepAlive(entry.keepAlive());
        if (entry.writeBuffer() != null) {
            server = server.withWriteBuffer(Math.clamp(entry.writeBuffer().toBytes(), 0, Integer.MAX_VALUE));
        }
        if (entry.keepAliveText() != null || entry.keepAliveAfter() != null) {
            Charset charset = entry.framing() == null
                    ? UTF_8
                    : requireNonNullElse(entry.framing().charset(), UTF_8);
            server = server.withKeepAliveBytes(
                    needed(entry.keepAliveText(), "keep-alive-text beside keep-alive-after")
                            .getBytes(charset),
                    needed(entry.keepAliveAfter(), "keep-alive-after beside keep-alive-text"));
        }
        if (entry.sslBundle() != null || entry.clientAuth()) {
            String bundle = needed(entry.sslBundle(), "an ssl-bundle for client-auth");
            if (entry.clientAuth()) {
                BundleTls.checkClientAuth(context.getBean(SslBundles.class), bundle);
            }
            server = server.withTls(
                    BundleTls.of(context.getBean(SslBundles.class), bundle).withClientAuth(entry.clientAuth()));
        }
        return server;
    }

    /** The components have started by now, so an unknown name is a mistake. */
    private ActorRef target(String name) {
        BeanComponent component = components.find(name).orElse(null);
        Instances instances =
                component == null ? null : component.definition().annotation().instances();
        if (instances == Instances.PER_KEY || instances == Instances.ON_DEMAND) {
            throw new IllegalArgumentException(
                    "its target '" + name + "' is " + instances + ", and must be one process or a pool");
        }
        ActorRef target = node.ref(component == null ? name : component.name());
        if (component == null
                && NodeInspector.of(node).process(target.address()).isEmpty()) {
            throw new IllegalArgumentException("no component or process is called '" + name + "'");
        }
        return target;
    }
}
