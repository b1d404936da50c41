package io.actorboot.net.testing.faults;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.Coordinator;
import io.actorboot.supervision.KeyedSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/**
 * A node in a JVM of its own, which keeps a long queue at every key until it reads a line. It then closes, without
 * waiting for its calls. Each key writes the messages that it handles to a file.
 */
public final class BusyMember {
    static final List<String> KEYS =
            IntStream.range(0, 24).mapToObj(i -> "k" + i).toList();

    /** A call follows each message. So three nodes keep 360 messages at each key, which take over 7 s. */
    private static final int OPEN_CALLS = 60;

    private static final Duration WORK = Duration.ofMillis(20);

    private static volatile boolean closing;

    private BusyMember() {}

    /** Arguments: the folder for the keys' files, the node's name, and this sender's name. */
    public static void run(String[] args, Coordinator coordinator) throws Exception {
        ActorNode node = Member.builder(args[1], coordinator)
                .callTimeout(Duration.ofMinutes(2))
                .start();
        node.onDeadLetter(letter -> System.out.println("FAILED " + letter));
        node.spawn(KeyedSpec.of(() -> new Journal(Path.of(args[0]))), SpawnOptions.named("journals"));
        List<Sender> senders = new ArrayList<>();
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            for (String key : KEYS) {
                senders.add(new Sender(args[2], key, node.ref("journals").forKey(key)));
                threads.submit(senders.getLast()::sendUntilClosing);
            }
            var unused = System.in.read();
            closing = true;
        }
        node.close();
        for (Sender sender : senders) {
            sender.openCalls.acquire(OPEN_CALLS);
            System.out.println("sent " + sender.key + " " + sender.sent);
        }
    }

    private static final class Sender {
        final String name;
        final String key;
        final ActorRef target;
        final Semaphore openCalls = new Semaphore(OPEN_CALLS);
        int sent;

        Sender(String name, String key, ActorRef target) {
            this.name = name;
            this.key = key;
            this.target = target;
        }

        Void sendUntilClosing() throws InterruptedException {
            while (!closing) {
                if (openCalls.tryAcquire(50, TimeUnit.MILLISECONDS)) {
                    target.send(name + " " + sent++);
                    String request = name + " " + sent++;
                    var unused = target.callAsync(request, String.class).whenComplete((reply, failure) -> {
                        if (!request.equals(reply)) {
                            System.out.println("FAILED " + request + ": " + reply + ", " + failure);
                        }
                        openCalls.release();
                    });
                }
            }
            return null;
        }
    }

    private record Journal(Path folder) implements Actor {
        @Override
        public void onMessage(ActorContext ctx, Object message) throws IOException, InterruptedException {
            Thread.sleep(WORK);
            Files.writeString(
                    folder.resolve(ctx.key()), message + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        }

        @Override
        public Object onCall(ActorContext ctx, Object request) throws IOException, InterruptedException {
            onMessage(ctx, request);
            return request;
        }
    }
}
