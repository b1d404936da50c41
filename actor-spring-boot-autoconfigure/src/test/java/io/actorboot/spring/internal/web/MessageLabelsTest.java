package io.actorboot.spring.internal.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.mockito.Mockito.mock;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.CallTimeoutException;
import io.actorboot.DeadLetter;
import io.actorboot.Event;
import io.actorboot.ExitStatus;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spi.RejectionMarker;
import io.actorboot.spi.inspect.DeadLetterSummary;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.spring.web.HttpCall;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.http.HttpHeaders;
import tools.jackson.databind.json.JsonMapper;

/** Dead letters, log lines and errors describe the web bridges' own messages in terms of the public API. */
class MessageLabelsTest {

    @AutoClose
    private final ActorNode node = ActorNode.builder("labels").start();

    private WebCall request() {
        RequestSnapshot facts = new RequestSnapshot("POST", "/", Map.of(), null, new HttpHeaders(), null, null, null);
        return new WebCall(
                facts, new byte[0], JsonMapper.shared(), NodeSpi.of(node).ioMemory());
    }

    private String deadLetterTypeOf(Object message) {
        node.ref("nobody").send(message);
        return NodeInspector.of(node).recentDeadLetters().getLast().type();
    }

    @Test
    void aHandlerThatReadsTheBodyOfATimedOutRequestLeavesARejectionAsItsLateReply() throws InterruptedException {
        CountDownLatch begun = new CountDownLatch(1);
        CountDownLatch timedOut = new CountDownLatch(1);
        ActorRef slow = node.spawn(() -> new Actor() {
            @Override
            public Object onCall(ActorContext ctx, Object request) throws InterruptedException {
                begun.countDown();
                timedOut.await();
                return ((HttpCall) request).bodyBytes();
            }
        });
        WebCall request = request();

        do { // A call that has timed out before its turn does not reach the handler.
            assertThatThrownBy(() -> slow.withTimeout(Duration.ofMillis(300)).call(request, Object.class))
                    .isInstanceOf(CallTimeoutException.class);
        } while (!begun.await(3, TimeUnit.SECONDS));
        request.callEnded(true);
        timedOut.countDown();

        await().untilAsserted(() -> assertThat(NodeInspector.of(node).recentDeadLetters())
                .filteredOn(letter -> letter.reason() == DeadLetter.Reason.LATE_REPLY)
                .extracting(DeadLetterSummary::type)
                .containsExactly("CallRejectedException (HTTP 504)"));
    }

    @Test
    void aMessageForAClientIsNotCalledAFrame() {
        assertThat(deadLetterTypeOf(OutboundFrame.of("text", true, JsonMapper.shared())))
                .isEqualTo("WebSocket or SSE message");
    }

    @Test
    void otherMessagesAreNamedAfterWhatTheUserSendsOrHandles() {
        assertThat(deadLetterTypeOf(request())).isEqualTo("HttpCall");
        assertThat(deadLetterTypeOf(new StandIn.ClientData("text"))).isEqualTo("TextReceived");
        assertThat(deadLetterTypeOf(new StandIn.ClientData(new byte[1]))).isEqualTo("BytesReceived");
        assertThat(deadLetterTypeOf(new TopicRelay.TopicEvent(mock(Event.class))))
                .isEqualTo("SseEvent");
    }

    @Test
    void exceptionsPrintNoInternalClassName() {
        RuntimeException declared = new ArithmeticException();
        new RejectionMarker(0, Map.of()).mark(declared);

        assertThat(ExitStatus.failure(HttpRejection.tooLarge(5)).reason())
                .isEqualTo("CallRejectedException (HTTP 413): The body is larger than 5 bytes.");
        assertThat(declared.getSuppressed()[0].toString()).startsWith("Rejection: ");
    }
}
