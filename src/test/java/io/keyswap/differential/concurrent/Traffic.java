package io.keyswap.differential.concurrent;

import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** The {@link Teller}s at work on the subject. The twin gets each write that they saw committed. */
final class Traffic implements AutoCloseable {
    private static final int TELLERS = 3;
    private static final Duration REST = Duration.ofMillis(40);

    private final Databases databases;
    private final ReadWriteLock pause = new ReentrantReadWriteLock(true);
    private final List<String> acknowledged = Collections.synchronizedList(new ArrayList<>());
    private final List<CompletableFuture<Void>> tellers = new ArrayList<>();
    private volatile boolean stopping;

    Traffic(Databases databases, Dice dice) {
        this.databases = databases;
        for (int number = 1; number <= TELLERS; number++) {
            Client client = new Client(databases.subject.dataSource(databases.schema.clerk()));
            Teller teller = new Teller(number, client, databases.schema, dice.split());
            tellers.add(Background.run(() -> {
                try (client) {
                    work(teller);
                }
            }));
        }
    }

    /** Brings the twin up to date, and acts while no teller is in a transaction. Throws what a teller has met. */
    void whilePaused(Runnable action) {
        pause.writeLock().lock();
        try {
            tellers.stream().filter(CompletableFuture::isDone).forEach(Background::result);
            if (!acknowledged.isEmpty()) {
                databases.script.comment("What the background sessions have committed meanwhile");
                databases.script.statements(acknowledged);
                acknowledged.forEach(databases.onTwin::must);
                acknowledged.clear();
            }
            action.run();
        } finally {
            pause.writeLock().unlock();
        }
    }

    /** Lets each teller end its transaction. */
    void stop() {
        stopping = true;
        tellers.forEach(Background::result);
    }

    @Override
    public void close() {
        stopping = true;
    }

    private void work(Teller teller) {
        while (!stopping) {
            pause.readLock().lock();
            try {
                acknowledged.addAll(teller.transact());
            } catch (SQLException e) {
                throw Client.failure(e);
            } finally {
                pause.readLock().unlock();
            }
            LockSupport.parkNanos(REST.toNanos());
        }
    }
}
