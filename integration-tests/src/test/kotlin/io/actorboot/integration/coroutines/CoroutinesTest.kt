package io.actorboot.integration.coroutines

import io.actorboot.Actor
import io.actorboot.ActorContext
import io.actorboot.ActorContract
import io.actorboot.ActorException
import io.actorboot.ActorNode
import io.actorboot.ActorRef
import io.actorboot.CallRejectedException
import io.actorboot.ExitStatus
import io.actorboot.Request
import io.actorboot.durable.Durable
import io.actorboot.durable.IdempotencyKey
import io.actorboot.durable.Outbox
import io.actorboot.integration.Applications
import io.actorboot.spring.ActorComponent
import io.actorboot.spring.OnCall
import io.actorboot.test.TestProbe
import kotlinx.coroutines.CancellationException
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.async
import kotlinx.coroutines.awaitAll
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.coroutineScope
import kotlinx.coroutines.delay
import kotlinx.coroutines.future.future
import kotlinx.coroutines.job
import kotlinx.coroutines.launch
import kotlinx.coroutines.reactor.asCoroutineContext
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withContext
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.extension.ExtendWith
import org.springframework.beans.factory.getBean
import org.springframework.boot.test.system.CapturedOutput
import org.springframework.boot.test.system.OutputCaptureExtension
import org.springframework.jdbc.core.JdbcTemplate
import org.springframework.security.access.AccessDeniedException
import org.springframework.security.access.prepost.PreAuthorize
import org.springframework.security.authentication.TestingAuthenticationToken
import org.springframework.security.config.annotation.method.configuration.EnableReactiveMethodSecurity
import org.springframework.security.core.context.ReactiveSecurityContextHolder
import org.springframework.transaction.annotation.Transactional
import reactor.core.publisher.Mono
import java.time.Duration
import java.util.concurrent.CompletableFuture

/** Suspending functions on a real node, with Spring's advice around them. */
class CoroutinesTest {
    private fun start(vararg sources: Class<*>) = Applications.start(sources.toList(), "actor.node.call-timeout=30s")

    private fun user(name: String) = ReactiveSecurityContextHolder
        .withAuthentication(TestingAuthenticationToken(name, "", "ROLE_USER"))
        .readOnly()
        .asCoroutineContext()

    @Test
    fun aSuspendedHandlerTakesNoOtherMessage() {
        start(WalletActor::class.java).use { context ->
            val ref = context.getBean<ActorNode>().ref("wallet").forKey("ada")
            val wallet = ref.`as`(Wallet::class.java)

            val balances = runBlocking { List(101) { async { wallet.deposit(1) } }.awaitAll() }
            repeat(20) { ref.send(Add(1)) }

            assertThat(balances).containsExactlyElementsOf(1L..101L)
            assertThat(ref.call(Scale(2))).isEqualTo(242)
        }
    }

    @Test
    fun aTransactionCoversTheWholeFunctionAndHoldsItsSends() {
        start(JournalActor::class.java).use { context ->
            val jdbc = context.getBean<JdbcTemplate>()
            jdbc.execute("create table entry (text varchar(20))")
            val probe = TestProbe.on(context.getBean<ActorNode>())
            val journal = context.getBean<Journal>()

            val failure = runBlocking { runCatching { journal.write("wrong", probe.ref()) }.exceptionOrNull() }
            runBlocking { journal.write("right", probe.ref()) }

            assertThat(failure).isInstanceOf(CallRejectedException::class.java)
            probe.expect("right")
            assertThat(
                jdbc.queryForList("select text from entry", String::class.java),
            ).containsExactly("right", "right")
        }
    }

    @Test
    fun aSuspendingFunctionIsOneDurableStep() {
        start(SavingsActor::class.java, WalletActor::class.java).use { context ->
            val node = context.getBean<ActorNode>()
            val savings = context.getBean<Savings>()

            runBlocking {
                assertThat(listOf(savings.save("first", 5), savings.save("first", 5))).containsExactly(5, 5)
                assertThat(
                    runCatching {
                        savings.save("second", -1)
                    }.exceptionOrNull(),
                ).isInstanceOf(CallRejectedException::class.java)
                val ended = node.whenExited(node.ref("savings"))
                node.exit(node.ref("savings"), ExitStatus.failure("planned"))
                ended.join()

                assertThat(savings.save("third", 2)).isEqualTo(7)
                repeat(2) { assertThat(node.ref("savings").call(Interest("fourth", Money(1)))).isEqualTo(8) }
                repeat(2) { assertThat(node.ref("savings").call(Fee("fifth"))).isEqualTo(7) }
                val wallet = node.ref("wallet").forKey("bonus").`as`(Wallet::class.java)
                while (wallet.balance(true).cents < 7) delay(10)
                assertThat(wallet.balance(false)).isEqualTo(Money(7))
            }
        }
    }

    @Test
    fun anAsynchronousSecurityCheckLosesNoUpdate() {
        start(Security::class.java, VaultActor::class.java).use { context ->
            val vault = context.getBean<Vault>()

            val counts = runBlocking(user("ada")) { List(200) { async { vault.open() } }.awaitAll() }
            val denied = runBlocking(user("eve")) { runCatching { vault.open() }.exceptionOrNull() }

            assertThat(counts).containsExactlyElementsOf(1..200)
            assertThat(denied).isInstanceOf(AccessDeniedException::class.java)
        }
    }

    @Test
    fun aTransactionCoversAFunctionThatAnAsynchronousCheckHasCalled() {
        start(Security::class.java, JournalActor::class.java).use { context ->
            val jdbc = context.getBean<JdbcTemplate>()
            jdbc.execute("create table entry (text varchar(20))")
            val probe = TestProbe.on(context.getBean<ActorNode>())
            val journal = context.getBean<Journal>()

            runBlocking(user("ada")) {
                assertThat(runCatching { journal.writeChecked("wrong", probe.ref()) }.exceptionOrNull())
                    .isInstanceOf(CallRejectedException::class.java)
                journal.writeChecked("right", probe.ref())
            }

            probe.expect("right")
            assertThat(jdbc.queryForList("select text from entry", String::class.java)).containsOnly("right")
        }
    }

    @Test
    @ExtendWith(OutputCaptureExtension::class)
    fun aSuspendingCallInsideATransactionGetsAWarning(output: CapturedOutput) {
        start(JournalActor::class.java, WalletActor::class.java).use { context ->
            val wallet = context.getBean<ActorNode>().ref("wallet").forKey("ada").`as`(Wallet::class.java)

            runBlocking { context.getBean<Journal>().pay(wallet) }

            assertThat(output).contains("JournalActor.pay waits for a reply")
        }
    }

    @Test
    fun aKillCancelsTheCoroutine() {
        start(JournalActor::class.java).use { context ->
            val node = context.getBean<ActorNode>()
            val probe = TestProbe.on(node)
            val ended = CompletableFuture<Throwable>()
            val call = CoroutineScope(Dispatchers.Default).future {
                context.getBean<Journal>().waitForever(probe.ref(), ended)
            }
            probe.expect("waiting")

            node.kill(node.ref("journal"))

            assertThat(ended.join()).isInstanceOf(CancellationException::class.java)
            assertThat(runCatching { call.join() }.exceptionOrNull()).hasCauseInstanceOf(ActorException::class.java)
        }
    }

    @Test
    fun aHandlerIsToldWhenItsCallersCoroutineIsCancelled() {
        start(SavingsActor::class.java, WalletActor::class.java).use { context ->
            val node = context.getBean<ActorNode>()
            val probe = TestProbe.on(node)
            val waiter = node.spawn { WaiterActor(probe.ref()) }.`as`(Waiter::class.java)
            val call = CoroutineScope(Dispatchers.Default).future { waiter.waitLong() }
            probe.expect("waiting")

            call.cancel(true)

            probe.expect("cancelled")
        }
    }

    @Test
    fun aHandlerIsToldWhenTheCoroutineIsCancelledBeforeItSuspends() {
        start(SavingsActor::class.java, WalletActor::class.java).use { context ->
            val node = context.getBean<ActorNode>()
            val probe = TestProbe.on(node)
            val waiter = node.spawn { WaiterActor(probe.ref()) }.`as`(Waiter::class.java)

            CoroutineScope(Dispatchers.Default).future {
                coroutineContext.job.cancel()
                waiter.waitLong()
            }

            probe.expect("waiting")
            probe.expect("cancelled")
        }
    }

    @ActorContract
    interface Waiter {
        suspend fun waitLong()
    }

    class WaiterActor(private val observer: ActorRef) :
        Actor,
        Waiter {
        override suspend fun waitLong() {
            ActorContext.current().deferReply().onCancel { observer.send("cancelled") }
            observer.send("waiting")
        }
    }

    @ActorContract
    interface Journal {
        suspend fun write(text: String, reader: ActorRef)

        suspend fun writeChecked(text: String, reader: ActorRef)

        suspend fun pay(wallet: Wallet)

        suspend fun waitForever(reader: ActorRef, ended: CompletableFuture<Throwable>)
    }

    @ActorComponent("journal")
    class JournalActor(private val jdbc: JdbcTemplate) : Journal {
        @Transactional
        override suspend fun write(text: String, reader: ActorRef) {
            jdbc.update("insert into entry values (?)", text)
            reader.send(text)
            val copy = withContext(Dispatchers.IO) { text.trim() }
            coroutineScope { launch { jdbc.update("insert into entry values (?)", copy) } }
            if (text == "wrong") throw CallRejectedException("that is wrong")
        }

        @Transactional
        @PreAuthorize("@'coroutinesTest.Security'.admits(authentication.name)")
        override suspend fun writeChecked(text: String, reader: ActorRef) = write(text, reader)

        @Transactional
        override suspend fun pay(wallet: Wallet) {
            wallet.deposit(1)
        }

        override suspend fun waitForever(reader: ActorRef, ended: CompletableFuture<Throwable>) {
            reader.send("waiting")
            ended.complete(runCatching { awaitCancellation() }.exceptionOrNull())
        }
    }

    @ActorContract
    interface Savings {
        suspend fun save(@IdempotencyKey id: String, cents: Long): Long
    }

    data class Interest(@IdempotencyKey val id: String, val amount: Money) : Request<Long>

    data class Fee(@IdempotencyKey val id: String, val cents: Long = 1) : Request<Long>

    @ActorComponent("savings")
    class SavingsActor(private val outbox: Outbox, private val node: ActorNode) : Savings {
        @Durable
        private var total = 0L

        @OnCall
        fun add(interest: Interest) = (total + interest.amount.cents).also { total = it }

        @OnCall
        fun charge(fee: Fee) = (total - fee.cents).also { total = it }

        override suspend fun save(id: String, cents: Long): Long {
            delay(1)
            total += cents
            outbox.send(node.ref("wallet").forKey("bonus"), Add(cents))
            delay(1)
            if (cents < 0) throw CallRejectedException("the amount is negative")
            return total
        }
    }

    @ActorContract
    interface Vault {
        suspend fun open(): Int
    }

    @ActorComponent("vault")
    class VaultActor : Vault {
        private var count = 0

        @PreAuthorize("@'coroutinesTest.Security'.admits(authentication.name)")
        override suspend fun open(): Int {
            val before = count
            delay(1)
            count = before + 1
            return count
        }
    }

    @EnableReactiveMethodSecurity
    class Security {
        fun admits(name: String): Mono<Boolean> = Mono.just(name == "ada").delayElement(Duration.ofMillis(1))
    }
}
