(** A monotone formula is a candidate for an atom, and putting it there changes no set of stacks. *)

From Bllp Require Export Labels.

Section Instances.
Context `{Program} `{Prices} `{Watch}.

Lemma formula_below F p q : grows subtype F -> below p q -> type_below (F p) (F q).
Proof.
  intros G. apply (grows_below subtype); auto using subtype_sound; [now split|].
  intros A B C AB BC ω K s. split; intros; now apply AB, BC.
Qed.

Definition view_of F (G : grows subtype F) (ω : witness) : view.
Proof.
  refine {| free p := shape (F p) ω; paid p := meets (F p) ω |}.
  - intros p q K L s B KL S. now apply (formula_below F p q G B), (shape_later _ K).
  - intros p q K L s w B KL M. eauto using meets_below, formula_below, meets_later.
  - now intros p K s w [].
Defined.

Definition atom_of F G : atom := fun V => exists ω, V = view_of F G ω.

Definition data_atom_of F (G : grows data_subtype F) : data_atom.
Proof.
  refine {| members p := sized (F p); ceiling p := largest (F p) |}.
  - intros p q k v B. revert k v.
    apply (grows_below data_subtype data_below F); auto using data_subtype_sound;
      unfold data_below; auto.
  - intros p. apply sized_capped.
Defined.

Definition same_stacks A B := forall K s w, stacks A K s w <-> stacks B K s w.

Lemma atom_of_sound F G r sizes B :
  label r (fun j => F (sizes j)) B -> same_stacks (Atom (atom_of F G) r sizes) B.
Proof.
  intros L K s w. destruct (is_quiet s) eqn:Q; [split; auto using quiet_stacks|].
  pose proof (fun ω => label_sound _ _ _ L ω K s) as Sum. unfold stacks at 1, meets. simpl. rewrite Q.
  split.
  - intros (ω & ((inner & E) & S) & Paid). rewrite E in *. exists inner.
    apply (Sum inner); auto. now apply (Sum inner).
  - intros [ω M]. exists (Witness [] [] (view_of F G ω)). simpl. repeat split.
    + now exists ω.
    + apply (Sum ω), M.
    + apply (Sum ω); auto. apply M.
Qed.

Section Replace.
Variable puts : atom -> (list nat -> type) -> Prop.
Variable puts_data : data_atom -> (list nat -> data_type) -> Prop.
Hypothesis puts_itself : forall X F, puts X F -> exists G, X = atom_of F G.
Hypothesis puts_data_itself : forall X F, puts_data X F -> exists G, X = data_atom_of F G.

Definition same_values D E := forall k v, sized D k v <-> sized E k v.

Lemma same_arguments d sizes xs ys joints :
  Forall2 same_values xs ys -> same_values (Data d sizes xs joints) (Data d sizes ys joints).
Proof.
  intros Args k v. assert (Nth : forall i, same_values (nth i xs Int) (nth i ys Int)).
  { induction Args; intros [|i]; simpl; auto; now intros ? ?. }
  rewrite !sized_data. split; intros (e & ? & M & ?); exists e; repeat split; auto;
    apply (fits_weaken _ _ _ _ M); auto; intros i u; apply Nth.
Qed.

Lemma substitute_data_sound : forall D E, substitute_data puts_data D E -> same_values D E.
Proof.
  fix IH 3. intros D E [?|X F sizes [G ->]%puts_data_itself|d sizes xs ys joints Args].
  - now intros ? ?.
  - now intros ? ?.
  - apply same_arguments. induction Args; constructor; auto.
Qed.

Lemma substitute_sound A B : substitute puts puts_data A B -> same_stacks A B.
Proof.
  induction 1 as [|D E S%substitute_data_sound|X F r sizes B [G ->]%puts_itself L
                 |p A A' B B' _ Args _ Result|A B _ IH|A B _ IH]; intros K s w.
  - tauto.
  - rewrite !stacks_value. split; intros All v [k V%S]; apply All; now exists k.
  - now apply atom_of_sound.
  - rewrite !stacks_arrow.
    split; (intros [Q|(t & e & rest & a & b & E & L & Each & R%Result)]; [auto|right]);
      exists t, e, rest, a, b; repeat split; auto; revert Each; apply afford_impl;
      intros i c _ Runs M s' v KM S%Args; auto.
  - rewrite !stacks_forall. split; intros [X S%IH]; eauto.
  - rewrite !stacks_data_forall. split; intros [X S%IH]; eauto.
Qed.

End Replace.

Lemma put_sound A B K t e w : put A B -> realizes A K t e w -> realizes B K t e w.
Proof.
  intros [C F ? G Put|C F ? G Put] R L s v KL S; apply R; auto.
  - apply stacks_forall. exists (atom_of F G). revert S.
    apply (substitute_sound (only (atom_of F G) F) nothing); [intros ? ? [-> ->]; eauto|easy|apply Put].
  - apply stacks_data_forall. exists (data_atom_of F G). revert S.
    apply (substitute_sound nothing (only (data_atom_of F G) F));
      [easy|intros ? ? [-> ->]; eauto|apply Put].
Qed.

Lemma instance_sound A B K t e w : instance A B -> realizes A K t e w -> realizes B K t e w.
Proof. induction 1; eauto using put_sound. Qed.

End Instances.
