(** Raising a variable only makes a goal harder. *)

From Bllp Require Export Obligations.

Lemma norms_natural ρ product : 0 <= norms_at ρ product.
Proof. induction product; simpl; [lia|]. now apply Z.mul_nonneg_nonneg; [apply binomial_natural|]. Qed.

Lemma bound_natural inputs b : are_natural b -> (0 <= bound_at inputs b)%Q.
Proof.
  induction 1 as [|term]; simpl; [lra|].
  pose proof (whole_le _ _ (norms_natural (numbered inputs) (snd term))) as N.
  unfold inject_Z at 1 in N. nra.
Qed.

Lemma log_below_argument a : Z.log2_up a <= Z.max a 0.
Proof.
  destruct (Z.le_gt_cases a 0); [rewrite Z.log2_up_nonpos|pose proof (Z.log2_up_le_lin a)]; lia.
Qed.

Lemma numbered_output {T} (f : T -> Z) inputs outs at_ t :
  nth_error outs at_ = Some t -> numbered (inputs ++ map f outs) (length inputs + at_)%nat = f t.
Proof.
  intros E. unfold numbered. rewrite app_nth2_plus. now apply nth_error_nth, map_nth_error.
Qed.

Scheme raised_mutual := Minimality for raised Sort Prop
  with above_mutual := Minimality for above Sort Prop
  with passed_mutual := Minimality for passed Sort Prop
  with rounded_mutual := Minimality for rounded Sort Prop.
Combined Scheme raising_induction from raised_mutual, above_mutual, passed_mutual, rounded_mutual.

Section Upper.
Context `{Overflow} `{System} `{Claims}.
Hypothesis well_formed : forall p, Forall (is_well_formed p) (ceilings (claims p)).

(** What is true of an event, beyond what a scene assumes. *)
Definition is_true ρ (e : event) :=
  is_assumed ρ e /\
  forall c, e = Call c ->
    has_kinds (kinds (procedures (callee c))) (numbered (inputs_of ρ c ++ map ρ (receives c))) /\
    Forall (is_under_ceiling (inputs_of ρ c) (map ρ (receives c))) (ceilings (claims (callee c))).

Variable before : list event.
Variable ρ : valuation.
Hypothesis all_true : Forall (is_true ρ) before.

Lemma has_ceiling_sound x c top :
  has_ceiling before x c top ->
  let back := refund_at (inputs_of ρ c ++ map ρ (receives c)) top in
  are_natural (at_most_bound top) /\ (0 <= back)%Q /\
  (ρ x <= bound_at (inputs_of ρ c) (at_most_bound top) - back)%Q.
Proof.
  intros (Made & Claimed & at_ & Receives & Output).
  destruct (proj2 (proj1 (Forall_forall _ _) all_true _ Made) c eq_refl) as [Kinds Under].
  destruct (proj1 (Forall_forall _ _) (well_formed _) _ Claimed) as [? Refund]. repeat split; auto.
  - unfold refund_at. induction Refund as [|term ? [? N%Kinds%whole_le]]; simpl; [lra|].
    unfold inject_Z at 1 in N. nra.
  - apply (proj1 (Forall_forall _ _) Under) in Claimed. unfold is_under_ceiling in Claimed.
    rewrite Output, <- (map_length (value_at ρ)) in Claimed.
    now rewrite (numbered_output _ _ _ _ _ Receives) in Claimed.
Qed.

Lemma raised_sound :
  (forall x u, raised before ρ x u -> Z.max (ρ x) 0 <= u) /\
  (forall z u, above before ρ z u -> Z.max z 0 <= u) /\
  (forall inputs product u, passed before ρ inputs product u -> norms_at (numbered inputs) product <= u) /\
  (forall inputs b u, rounded before ρ inputs b u -> are_natural b -> (bound_at inputs b <= u)%Q).
Proof.
  apply raising_induction; try (simpl; intros; nia).
  - intros o a b u v u' v' Made Cited Factors _ U _ V _ U' _ V'.
    destruct (proj1 (proj1 (Forall_forall _ _) all_true _ Made) Cited) as [_ Product].
    rewrite (Product _ _ Factors). set (m := value_at ρ a) in *. set (n := value_at ρ b) in *.
    assert (0 <= u * v /\ 0 <= u' * v') by nia.
    destruct (Z.le_ge_cases 0 m), (Z.le_ge_cases 0 n); nia.
  - intros x c top u (Natural & Back & Under)%has_ceiling_sound _ IH. specialize (IH Natural).
    pose proof (bound_natural (inputs_of ρ c) _ Natural).
    apply Z.max_lub; rewrite Zle_Qle; [|unfold inject_Z at 1]; lra.
  - intros inputs n k others v _ IH. apply Z.mul_le_mono_nonneg_l; [apply binomial_natural|auto].
  - intros inputs n e k u others v Norm _ U _ IH.
    apply Z.mul_le_mono_nonneg; auto using binomial_natural; [|apply norms_natural].
    apply binomial_monotone. pose proof (log_below_argument (value_at (numbered inputs) e)).
    destruct Norm as [-> | ->]; simpl; lia.
  - intros inputs e k most others v Most _ IH.
    apply Z.mul_le_mono_nonneg; auto using binomial_natural; [|apply norms_natural].
    now apply binomial_monotone, Z.log2_up_le_mono.
  - easy.
  - intros inputs c product u others v _ U%whole_le _ IH [C Others%IH]%Forall_cons_iff. simpl in *.
    pose proof (whole_le _ _ (norms_natural (numbered inputs) product)) as N. unfold inject_Z at 1 in N.
    pose proof (Qle_ceiling c). to_rationals. nra.
Qed.

Lemma passed_sound inputs b u :
  passed_bound before ρ inputs b u -> are_natural b -> (bound_at inputs b <= u)%Q.
Proof.
  induction 1 as [|c product u others v U%raised_sound%whole_le _ IH]; [easy|].
  intros [C Others%IH]%Forall_cons_iff. simpl in *. nra.
Qed.

Lemma at_most_sound x u : at_most before ρ x u -> (ρ x <= u)%Q.
Proof.
  intros [|v R%raised_sound|c top v (Natural & _ & Under)%has_ceiling_sound P%passed_sound]; auto; try lra.
  apply whole_le. lia.
Qed.

Lemma product_below xs us :
  length xs = 1%nat \/ Forall (fun x => 0 <= ρ x) xs -> Forall2 (at_most before ρ) xs us ->
  (product_at ρ xs <= fold_right Qmult 1 us)%Q.
Proof.
  intros [One|Natural] All.
  - destruct All as [|x u ? ? U%at_most_sound []]; try discriminate. simpl. rewrite Z.mul_1_r. lra.
  - enough (0 <= product_at ρ xs <= fold_right Qmult 1 us)%Q by tauto.
    induction All as [|x u xs us U%at_most_sound _ IH]; [easy|].
    apply Forall_cons_iff in Natural as [N%whole_le Others%IH]. unfold inject_Z at 1 in N.
    simpl. to_rationals. nra.
Qed.

Lemma upper_sound t u : upper before ρ t u -> (tally_at ρ t <= u)%Q.
Proof.
  induction 1 as [| |c xs us others v C Natural All]; [easy|..]; simpl; to_rationals; [lra|].
  pose proof (product_below _ _ Natural All). rewrite Zlt_Qlt in C. unfold inject_Z at 1 in C. nra.
Qed.

Lemma lower_sound inputs outs later e u :
  lower before ρ inputs outs later (terms e) u ->
  (u + constant e <= value_at (numbered (inputs ++ map (tally_at ρ) outs ++ later)) e)%Q.
Proof.
  unfold value_at. induction 1 as [| |at_ t factor u others v E Negative U%upper_sound];
    simpl; to_rationals; try lra.
  assert (at_ < length outs)%nat by (apply nth_error_Some; congruence).
  replace (numbered _ (length inputs + at_)%nat) with (tally_at ρ t).
  2: { unfold numbered. rewrite app_nth2_plus, app_nth1 by now rewrite map_length.
       symmetry. now apply nth_error_nth, map_nth_error. }
  rewrite Zlt_Qlt in Negative. unfold inject_Z at 2 in Negative. nra.
Qed.

End Upper.
