package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.actorboot.net.testing.LoadedNode;
import io.actorboot.net.testing.SmallHeapJvm;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Tests of a {@link LoadedNode} with a heap of 256 MB. They share one JVM, which is replaced only after a failure. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class SmallHeapTestBase {

    static final int KB = 1 << 10;
    static final int MB = 1 << 20;
    static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("patience", 90));

    private final Queue<AutoCloseable> toClose = new ConcurrentLinkedQueue<>();
    private SmallHeapJvm jvm;

    @RegisterExtension
    final AfterTestExecutionCallback checkTheNode = context -> {
        boolean passed = false;
        try {
            assertThat(output().lines()
                            .filter(line -> line.matches(".*(OutOf\\w*Memory|heap space|direct memory|LEAK:).*"))
                            .limit(3))
                    .isEmpty();
            closePeers();
            if (context.getExecutionException().isEmpty()) {
                assertRecovered();
                passed = true;
            }
        } finally {
            if (!passed) {
                closePeers();
                stopJvm();
            }
        }
    };

    abstract SmallHeapJvm startJvm();

    /** Checks the node after a test's peers have gone. */
    abstract void assertRecovered() throws Exception;

    @BeforeEach
    final void startJvmIfNeeded() {
        jvm = jvm == null ? startJvm() : jvm;
    }

    @AfterAll
    final void stopJvm() {
        if (jvm != null) {
            System.out.println(output());
            jvm.close();
            jvm = null;
        }
    }

    final String output() {
        return jvm.output();
    }

    final String ask(String command) throws IOException, InterruptedException {
        return LoadedNode.ask(jvm, command);
    }

    final int number(String command) throws IOException, InterruptedException {
        return Integer.parseInt(ask(command));
    }

    final <T extends AutoCloseable> T closing(T resource) {
        toClose.add(resource);
        return resource;
    }

    final void closePeers() throws Exception {
        for (AutoCloseable next = toClose.poll(); next != null; next = toClose.poll()) {
            next.close();
        }
    }

    /** The socket has small buffers, so that thousands of them do not exhaust the memory of the system's TCP stack. */
    final Socket dial(int port) throws IOException {
        Socket socket = closing(new Socket());
        socket.setReceiveBufferSize(64 * KB);
        socket.setSendBufferSize(64 * KB);
        socket.setSoTimeout((int) PATIENCE.toMillis());
        socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        return socket;
    }

    static void eventually(ThrowingRunnable assertion) {
        await().pollInSameThread()
                .pollInterval(Duration.ofMillis(50))
                .atMost(PATIENCE)
                .untilAsserted(assertion);
    }

    static <T> Future<T> inBackground(Callable<T> code) {
        FutureTask<T> task = new FutureTask<>(code);
        Thread.startVirtualThread(task);
        return task;
    }

    static <T> List<T> results(List<? extends Future<T>> futures) throws Exception {
        List<T> results = new ArrayList<>();
        for (Future<T> future : futures) {
            results.add(future.get(PATIENCE.toSeconds(), TimeUnit.SECONDS));
        }
        return results;
    }
}
