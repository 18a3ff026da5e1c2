(** A bound may hold only up to the first overflow of some marked operations. The walk then takes
    those as exact, and the machine follows it until one of them differs. *)

From Bllp Require Export Machine.
Local Open Scope Z_scope.

Class Overflow := { up_to_overflow : bool }.

Definition in_range (n : Z) := - 2 ^ 63 <= n < 2 ^ 63.

Section Overflow.
Context `{Overflow}.

(** The integers that the walk can meet. *)
Definition is_int (n : Z) := up_to_overflow = false -> in_range n.

Definition wrap_unless (is_exact : bool) (n : Z) := if up_to_overflow && is_exact then n else wrap n.

Definition walk_operate (o : operation) (a b : Z) : value :=
  match o with
  | Add marked => Integer (wrap_unless marked (a + b))
  | Subtract marked => Integer (wrap_unless marked (a - b))
  | Multiply marked => Integer (wrap_unless marked (a * b))
  | Divide => Integer (wrap_unless (0 <=? b) (a / b))
  | _ => operate o a b
  end.

Definition is_overflow (c : configuration) :=
  up_to_overflow = true /\
  exists o a b rest, c = Give (Integer b) (AwaitRight o (Integer a) rest) /\
    walk_operate o a b <> operate o a b.

Lemma same_or_overflow o a b rest :
  walk_operate o a b = operate o a b \/ is_overflow (Give (Integer b) (AwaitRight o (Integer a) rest)).
Proof.
  assert (walk_operate o a b = operate o a b \/ up_to_overflow = true /\ walk_operate o a b <> operate o a b)
    as [|[]]; [|auto|right; split; eauto 6].
  destruct o; auto; cbn [walk_operate operate]; unfold wrap_unless; destruct up_to_overflow; auto;
    match goal with |- Integer ?m = Integer ?n \/ _ => destruct (Z.eq_dec m n) as [->|] end;
    auto; right; split; congruence.
Qed.

Lemma wrap_in_range n : in_range (wrap n).
Proof. unfold in_range, wrap. pose proof (Z.mod_pos_bound (n + 2 ^ 63) (2 ^ 64)). lia. Qed.

Lemma wrap_exact n : in_range n -> wrap n = n.
Proof. unfold in_range, wrap. intros. rewrite Z.mod_small; lia. Qed.

(** [+], [-] and [*] give their exact result if it is in range, or if they are taken to. *)
Lemma operate_sound marked exact :
  in_range exact \/ up_to_overflow && marked = true -> wrap_unless marked exact = exact.
Proof. unfold wrap_unless. intros [->%wrap_exact| ->]; auto. now destruct (_ && _). Qed.

Lemma quotient_in_range a b : in_range a -> 0 <= b -> in_range (a / b).
Proof.
  unfold in_range. intros A B. destruct (Z.eq_dec b 0) as [->|]; [now rewrite Zdiv_0_r|].
  pose proof (Z.div_mod a b). pose proof (Z.mod_pos_bound a b). nia.
Qed.

Lemma quotient_exact a b : is_int a -> 0 <= b -> wrap_unless (0 <=? b) (a / b) = a / b.
Proof.
  unfold is_int. intros A B. apply operate_sound.
  destruct up_to_overflow; [right; now apply Z.leb_le|auto using quotient_in_range].
Qed.

(** On integers of 64 bits, only a marked operation that is out of range differs. *)
Theorem differs_only_if_marked o a b :
  in_range a -> walk_operate o a b <> operate o a b ->
  o = Add true /\ ~ in_range (a + b) \/ o = Subtract true /\ ~ in_range (a - b) \/
  o = Multiply true /\ ~ in_range (a * b).
Proof.
  intros A. assert (Differs : forall exact n, Integer (wrap_unless exact n) <> Integer (wrap n) ->
    exact = true /\ ~ in_range n).
  { intros exact n D. split; [|intros R; now rewrite operate_sound, wrap_exact in D by auto].
    unfold wrap_unless in D. destruct exact; auto. now rewrite andb_false_r in D. }
  destruct o; try (now intros []); intros [Exact Out]%Differs; subst; auto.
  destruct Out. now apply quotient_in_range, Z.leb_le.
Qed.

End Overflow.
