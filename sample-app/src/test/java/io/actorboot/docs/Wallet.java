package io.actorboot.docs;

import io.actorboot.ActorContext;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnStart;
import org.springframework.jdbc.core.simple.JdbcClient;

@ActorComponent(name = "wallet", instances = Instances.PER_KEY)
class Wallet {
    private final JdbcClient db;
    private String id;
    private long token;
    private long cents;

    Wallet(JdbcClient db) {
        this.db = db;
    }

    @OnStart
    void claim(ActorContext ctx) {
        id = ctx.key();
        token = ctx.fencingToken();
        expectOneRow(db.sql("update wallet set token = ? where id = ? and token <= ?")
                .params(token, id, token)
                .update());
        cents = db.sql("select cents from wallet where id = ?")
                .param(id)
                .query(Long.class)
                .single();
    }

    @OnCall
    long deposit(Long amount) {
        expectOneRow(db.sql("update wallet set cents = ? where id = ? and token = ?")
                .params(cents + amount, id, token)
                .update());
        return cents += amount;
    }

    private void expectOneRow(int rows) {
        if (rows != 1) {
            throw new IllegalStateException("wallet " + id + " has a later owner");
        }
    }
}
