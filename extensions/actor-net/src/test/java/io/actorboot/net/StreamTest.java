package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.Actor;
import io.actorboot.ActorContract;
import io.actorboot.ActorRef;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.NoConnectionException;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnOptions;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.transport.NetworkSpi;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.SubmissionPublisher;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A handler's {@link Flow.Publisher} on one node, and its subscriber on another. */
class StreamTest extends NetTestBase {

    private final Numbers numbers = new Numbers(Long.MAX_VALUE, Long::valueOf);

    @SuppressWarnings("unchecked")
    private Flow.Publisher<Object> streamed(Puppet producer, Flow.Publisher<?> source) {
        return (Flow.Publisher<Object>) producer.ask(ctx -> source);
    }

    private Recorder subscribe(Flow.Publisher<?> source, long demand) {
        Recorder recorder = new Recorder(demand);
        streamed(target(), source).subscribe(recorder);
        return recorder;
    }

    @AfterEach
    void noStreamIsLeft() {
        eventually(() -> assertThat(
                        NetworkSpi.of(node).openRequests() + NetworkSpi.of(far).openRequests())
                .isZero());
    }

    @Test
    void allElementsArriveInOrderAndThenTheCompletion() {
        Recorder recorder = subscribe(new Numbers(20_000, Long::valueOf), Long.MAX_VALUE);

        assertThat(within(recorder.end)).isEqualTo("complete");
        assertThat(recorder.elements)
                .isEqualTo(LongStream.range(0, 20_000).boxed().toList());
    }

    @Test
    void theProducerIsAskedForWhatTheSubscriberAsksForAndIsCancelled() {
        Recorder recorder = subscribe(numbers, 3);
        eventually(() -> assertThat(recorder.elements).hasSize(3));
        settle();
        assertThat(numbers.requested).hasValue(3);

        recorder.subscription.request(2);
        eventually(() -> assertThat(recorder.elements).hasSize(5));
        recorder.subscription.cancel();

        within(numbers.cancelled);
        assertThat(numbers.requested).hasValue(5);
        assertThat(recorder.end).isNotDone();
    }

    @Test
    void aSubscriberThatBlocksStopsItsProducerAndNothingElse() {
        echoOn(far);
        Gate gate = gate();
        Recorder stuck = new Recorder(Long.MAX_VALUE) {
            @Override
            public void onNext(Object element) {
                catchThrowable(gate::pass);
            }
        };
        streamed(target(), numbers).subscribe(stuck);
        gate.awaitArrival();

        assertEchoes(node, far);
        assertThat(within(subscribe(new Numbers(1_000, Long::valueOf), Long.MAX_VALUE).end))
                .isEqualTo("complete");
        assertThat(numbers.requested).hasValue(64);
        gate.open();
        eventually(() -> assertThat(numbers.requested).hasValueGreaterThan(1_000));
        stuck.subscription.cancel();
        within(numbers.cancelled);
    }

    @Test
    void largeElementsWaitForRoomAndLeaveRoomForOtherMessages() {
        startWith(spec -> spec.withMaxQueuedBytes(4 << 20));
        Puppet echo = echoOn(node);
        byte[] large = new byte[1 << 20];
        Recorder recorder = new Recorder(Long.MAX_VALUE) {
            @Override
            public void onNext(Object element) {
                elements.add(far.ref(echo.ref.address()).send("meanwhile"));
            }
        };

        streamed(target(), new Numbers(200, any -> large)).subscribe(recorder);

        assertThat(within(recorder.end)).isEqualTo("complete");
        assertThat(recorder.elements).hasSize(200).containsOnly(Delivery.ACCEPTED);
    }

    @Test
    void anErrorFollowsTheElementsAsItsOwnClass() {
        for (Exception error : List.of(new IllegalStateException("no more"), new IOException("no more"))) {
            Recorder recorder = subscribe(new Numbers(5, n -> n < 2 ? n : error), 10);

            assertThat((Throwable) within(recorder.end))
                    .isExactlyInstanceOf(error.getClass())
                    .hasMessage("no more");
            assertThat(recorder.elements).containsExactly(0L, 1L);
        }
    }

    @Test
    void anElementThatCannotBeWrittenOrReadFailsTheStreamAndCancelsTheProducer() {
        record Unregistered() {}
        record OnlyThere() {}
        far.network().register(OnlyThere.class);
        for (Object element : List.of(new Unregistered(), new OnlyThere())) {
            Numbers source = new Numbers(Long.MAX_VALUE, n -> n == 1 ? element : n);
            Recorder recorder = subscribe(source, 10);

            assertThat((Throwable) within(recorder.end))
                    .isInstanceOf(BadMessageException.class)
                    .hasMessageContaining(element.getClass().getSimpleName());
            assertThat(recorder.elements).containsExactly(0L);
            within(source.cancelled);
        }
    }

    @Test
    void whenTheConnectionIsLostTheSubscriberGetsAnErrorAndTheProducerIsCancelled() {
        Recorder recorder = subscribe(numbers, 1);
        eventually(() -> assertThat(recorder.elements).hasSize(1));

        far.network().node(node.name()).disconnect();

        assertThat(within(recorder.end)).isInstanceOf(NoConnectionException.class);
        within(numbers.cancelled);
    }

    @Test
    void theEndOfTheProcessFailsItsStreamsWhetherOrNotTheyHaveBegun() {
        Puppet producer = target();
        Recorder early = new Recorder(1);
        Recorder late = new Recorder(1);
        streamed(producer, numbers).subscribe(early);
        Flow.Publisher<Object> unused = streamed(producer, new Numbers(1, Long::valueOf));
        eventually(() -> assertThat(early.elements).hasSize(1));

        producer.ref.send(Puppet.crash("planned"));
        within(early.end);
        within(far.whenExited(far.ref(producer.ref.address())).exceptionally(ended -> null));
        unused.subscribe(late);

        for (Recorder recorder : List.of(early, late)) {
            assertThat((Throwable) within(recorder.end))
                    .isInstanceOf(NoSuchActorException.class)
                    .hasMessageContainingAll("the process has ended", "planned");
        }
        within(numbers.cancelled);
    }

    @Test
    void aKeyIsNotIdleWhileItHasAStreamAndAnUnusedStreamExpires() {
        startWith(spec -> spec.withHeartbeat(Duration.ofHours(1), 3));
        useManualTime();
        ActorRef keys =
                target(KeyedSpec.of(Puppet::new).withIdleTimeout(Duration.ofSeconds(10)), SpawnOptions.named("keys"));
        Puppet key = new Puppet();
        key.ref = keys.forKey("k");
        Recorder recorder = new Recorder(1);
        streamed(key, numbers).subscribe(recorder);
        Flow.Publisher<Object> forgotten = streamed(key, new Numbers(1, Long::valueOf));
        eventually(() -> assertThat(recorder.elements).hasSize(1));
        CompletableFuture<ExitStatus> stopped = far.whenExited(far.ref("keys").forKey("k"));

        time.advance(Duration.ofMinutes(1));
        recorder.subscription.request(1);
        eventually(() -> assertThat(recorder.elements).hasSize(2));
        assertThat(stopped).isNotDone();
        recorder.subscription.cancel();
        within(numbers.cancelled);

        eventually(() -> {
            time.advance(Duration.ofSeconds(10));
            assertThat(stopped)
                    .isCompletedWithValueMatching(status -> status.reason().equals("idle"));
        });
        Recorder late = new Recorder(1);
        forgotten.subscribe(late);
        assertThat((Throwable) within(late.end)).hasMessageContaining("within 30 s");
    }

    @Test
    void aSecondSubscriberAndAWrongRequestAreToldWhatIsWrong() {
        Flow.Publisher<Object> stream = streamed(target(), numbers);
        Recorder first = new Recorder(1);
        Recorder second = new Recorder(1);
        stream.subscribe(first);
        eventually(() -> assertThat(first.elements).hasSize(1));

        stream.subscribe(second);
        first.subscription.request(0);

        assertThat((Throwable) within(second.end)).hasMessageContainingAll("only once", "Flux.defer");
        assertThat(within(first.end)).isInstanceOf(IllegalArgumentException.class);
        within(numbers.cancelled);
    }

    @Test
    void streamsThatAreCancelledAtAnyMomentLeaveNothingOpen() {
        Random random = new Random(1);
        Puppet producer = target();
        List<Numbers> sources = new ArrayList<>();
        for (int i = 0; i < 300; i++) {
            sources.add(new Numbers(Long.MAX_VALUE, Long::valueOf));
            Recorder recorder = new Recorder(1 + random.nextInt(200));
            streamed(producer, sources.getLast()).subscribe(recorder);
            LockSupport.parkNanos(random.nextInt(300_000));
            recorder.subscription.cancel();
        }

        settle();
        eventually(
                () -> assertThat(sources).allMatch(source -> source.requested.get() == 0 || source.cancelled.isDone()));
    }

    @Test
    void aContractRegistersTheElementsOfItsStreams() {
        ActorRef ref = target(Teller::new, SpawnOptions.defaults());
        Recorder recorder = new Recorder(10);

        ref.as(Story.class).words().subscribe(recorder);

        assertThat(within(recorder.end)).isEqualTo("complete");
        assertThat(recorder.elements).containsExactly(new Word("0"), new Word("1"));
    }

    record Word(String text) {}

    @ActorContract
    interface Story {
        Flow.Publisher<Word> words();
    }

    static final class Teller implements Actor, Story {
        @Override
        public Flow.Publisher<Word> words() {
            return subscriber -> {
                SubmissionPublisher<Word> words = new SubmissionPublisher<>();
                words.subscribe(subscriber);
                List.of("0", "1").forEach(text -> words.submit(new Word(text)));
                words.close();
            };
        }
    }

    /** Emits inside {@code request}, and relies on not being asked by two threads at once. An exception is an error. */
    private static final class Numbers implements Flow.Publisher<Object> {
        final AtomicLong requested = new AtomicLong();
        final CompletableFuture<Boolean> cancelled = new CompletableFuture<>();
        private final long count;
        private final LongFunction<Object> elements;
        private long next;

        Numbers(long count, LongFunction<Object> elements) {
            this.count = count;
            this.elements = elements;
        }

        @Override
        public void subscribe(Flow.Subscriber<? super Object> subscriber) {
            subscriber.onSubscribe(new Flow.Subscription() {
                @Override
                public void request(long demand) {
                    long wanted = requested.addAndGet(demand);
                    while (next < Math.min(wanted, count) && !cancelled.isDone()) {
                        Object element = elements.apply(next++);
                        if (element instanceof Exception error) {
                            subscriber.onError(error);
                            return;
                        }
                        subscriber.onNext(element);
                    }
                    if (next == count) {
                        subscriber.onComplete();
                    }
                }

                @Override
                public void cancel() {
                    cancelled.complete(true);
                }
            });
        }
    }

    private static class Recorder implements Flow.Subscriber<Object> {
        final List<Object> elements = Collections.synchronizedList(new ArrayList<>());
        final CompletableFuture<Object> end = new CompletableFuture<>();
        private final long demand;
        Flow.Subscription subscription;

        Recorder(long demand) {
            this.demand = demand;
        }

        @Override
        public void onSubscribe(Flow.Subscription given) {
            subscription = given;
            given.request(demand);
        }

        @Override
        public void onNext(Object element) {
            elements.add(element);
        }

        @Override
        public void onError(Throwable error) {
            end.complete(error);
        }

        @Override
        public void onComplete() {
            end.complete("complete");
        }
    }
}
