(** What the examples about measures share. *)

From Bllp Require Export Known Bounds.

Notation "c * 'x' v" := (v%nat, c) (at level 40, v at level 0, only parsing).
Notation "c 'times' v" := (c, [v%nat]) (at level 40, only parsing).

(** Writes out the facts of a scene. *)
Ltac unpack :=
  repeat (progress (unfold scene, all_hold, clause_holds, is_exact in *; cbn - [Z.mul Z.add Z.pow] in *;
                    rewrite ?Exists_cons, ?Exists_nil, ?Forall_cons_iff, ?Forall_nil_iff in * )).

Ltac go Rules := eapply (by_transition _ _ _ _ _ _ _ Rules); [reflexivity|unfold after].

Ltac arrive Rules := apply (by_arrival _ _ _ _ _ _ _ Rules).
