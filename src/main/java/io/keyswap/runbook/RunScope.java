package io.keyswap.runbook;

import io.keyswap.runbook.file.Phase;
import io.keyswap.runbook.file.Runbook;
import java.time.InstantSource;

/** What all keys and targets share while one command takes them through the stages from first to last. */
record RunScope(Runbook runbook, Phase first, Phase last, CommandChecks checks, RunnerLock lock, InstantSource clock) {}
