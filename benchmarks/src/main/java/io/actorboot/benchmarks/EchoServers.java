package io.actorboot.benchmarks;

import static java.util.Objects.requireNonNull;

import com.sun.management.HotSpotDiagnosticMXBean;
import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.io.BytesReceived;
import io.actorboot.net.LocalAddress;
import io.actorboot.net.TcpListener;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import reactor.netty.tcp.TcpServer;

/**
 * Runs two TCP echo servers in one JVM. It reports their ports, and then its thread count and its heap size in turn.
 */
public final class EchoServers {

    private EchoServers() {}

    public static void main(String[] args) throws Exception {
        ActorNode node = ActorNode.builder("echo").start();
        int ofAnActor = node.spawn(Echo::new).call(new LocalAddress()).getPort();
        int plain = TcpServer.create()
                .host("127.0.0.1")
                .port(0)
                .handle((in, out) -> out.send(in.receive().retain()))
                .bindNow()
                .port();
        Iterator<Integer> ports = List.of(ofAnActor, plain).iterator();
        AtomicInteger turn = new AtomicInteger();
        ForkedProgram.serve(() -> (double)
                (ports.hasNext()
                        ? ports.next()
                        : turn.getAndIncrement() % 2 == 0 ? threads() : Measurement.usedHeap()));
    }

    /** The count includes virtual threads. */
    private static long threads() throws IOException {
        Path dump = Files.createTempFile("threads", ".txt");
        Files.delete(dump);
        ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
                .dumpThreads(dump.toString(), HotSpotDiagnosticMXBean.ThreadDumpFormat.TEXT_PLAIN);
        long count = Files.readAllLines(dump).stream()
                .filter(line -> line.startsWith("#"))
                .count();
        Files.delete(dump);
        return count;
    }

    private static final class Echo implements Actor {
        private @Nullable ActorRef listener;

        @Override
        public void onStart(ActorContext ctx) {
            listener = ctx.spawnMeta(TcpListener.on("127.0.0.1", 0).withMaxConnections(20_000));
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) {
            if (message instanceof BytesReceived in) {
                in.connection().send(in.bytes());
            }
        }

        @Override
        public Object onCall(ActorContext ctx, Object request) {
            return requireNonNull(listener).call(new LocalAddress());
        }
    }
}
