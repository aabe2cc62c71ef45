"""The mathematical characters that we can set with amsmath and amssymb alone, by their names in LaTeX."""

from __future__ import annotations

from typing import Final

_TABLE: Final = """
α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ϑ vartheta ι iota κ kappa
λ lambda μ mu ν nu ξ xi π pi ϖ varpi ρ rho ϱ varrho σ sigma ς varsigma τ tau υ upsilon φ varphi ϕ phi χ chi
ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega
⊢ vdash ⊣ dashv ⊨ vDash ⊩ Vdash ⊬ nvdash ⊭ nvDash ⊤ top ⊥ bot ∀ forall ∃ exists ∄ nexists ¬ neg
∧ wedge ∨ vee ⋀ bigwedge ⋁ bigvee □ square ◇ Diamond ◊ lozenge ■ blacksquare ○ bigcirc △ triangle
→ rightarrow ← leftarrow ↔ leftrightarrow ⇒ Rightarrow ⇐ Leftarrow ⇔ Leftrightarrow ↦ mapsto
⟶ longrightarrow ⟵ longleftarrow ⟷ longleftrightarrow ⟹ Longrightarrow ⟸ Longleftarrow
⟺ Longleftrightarrow ⟼ longmapsto ↑ uparrow ↓ downarrow ⇑ Uparrow ⇓ Downarrow ↕ updownarrow
↗ nearrow ↘ searrow ↖ nwarrow ↙ swarrow ↪ hookrightarrow ↩ hookleftarrow ↠ twoheadrightarrow
↞ twoheadleftarrow ↣ rightarrowtail ⇝ rightsquigarrow ⇀ rightharpoonup ⇛ Rrightarrow ⇉ rightrightarrows
↛ nrightarrow ⊸ multimap ≤ leq ≥ geq ≠ neq ≡ equiv ≈ approx ∼ sim ≃ simeq ≅ cong ≐ doteq ≜ triangleq
≍ asymp ≺ prec ≻ succ ⪯ preceq ⪰ succeq ≼ preccurlyeq ≽ succcurlyeq ≪ ll ≫ gg ≲ lesssim ≳ gtrsim
⩽ leqslant ⩾ geqslant ≮ nless ≰ nleq ∈ in ∉ notin ∋ ni ⊂ subset ⊃ supset ⊆ subseteq ⊇ supseteq
⊊ subsetneq ⊈ nsubseteq ⊏ sqsubset ⊐ sqsupset ⊑ sqsubseteq ⊒ sqsupseteq ∩ cap ∪ cup ⋂ bigcap ⋃ bigcup
⊓ sqcap ⊔ sqcup ⊎ uplus ∖ setminus ∅ emptyset × times ÷ div ± pm ∓ mp · cdot ∘ circ • bullet ∗ ast
⋆ star ⋄ diamond ⊕ oplus ⊖ ominus ⊗ otimes ⊘ oslash ⊙ odot ⊞ boxplus ⊠ boxtimes ⋈ bowtie ⋉ ltimes
⋊ rtimes ◁ triangleleft ▷ triangleright ⊲ lhd ⊳ rhd ⊴ unlhd ⊵ unrhd † dagger ‡ ddagger ∣ mid ∥ parallel
‖ Vert ∑ sum ∏ prod ∐ coprod ∫ int ∂ partial ∇ nabla ∞ infty ℓ ell ℘ wp ℵ aleph ♭ flat ♮ natural ♯ sharp
✓ checkmark ∴ therefore … ldots ⋯ cdots ⋮ vdots ⟨ langle ⟩ rangle ⌈ lceil ⌉ rceil ⌊ lfloor ⌋ rfloor
⌜ ulcorner ⌝ urcorner
"""
_WORDS: Final = _TABLE.split()
_NAMES: Final = dict(zip(_WORDS[::2], _WORDS[1::2], strict=True))

# Each is right in math mode.
LATEX_OF: Final = {char: f"\\{name}" for char, name in _NAMES.items()} | {
    "⟦": r"[\![",
    "⟧": r"]\!]",
    "⊧": r"\models",
    "↝": r"\leadsto",
    "⋅": r"\cdot",
    "∙": r"\bullet",
    "≢": r"\not\equiv",
    "⅋": r"\rotatebox[origin=c]{180}{\&}",
    "′": "{}'",
    "″": "{}''",
    "−": "-",
    "≔": "{:}{=}",
    "∷": "{:}{:}",
    **{char: rf"\mathbb{{{letter}}}" for char, letter in zip("𝔹ℂℕℙℚℝℤ", "BCNPQRZ", strict=True)},
    **{char: f"{{}}_{digit}" for digit, char in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{char: f"{{}}^{digit}" for digit, char in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
}

CHARACTER_NAMED: Final = {name: char for char, name in _NAMES.items()} | {
    "to": "→",
    "gets": "←",
    "le": "≤",
    "ge": "≥",
    "ne": "≠",
    "land": "∧",
    "lor": "∨",
    "lnot": "¬",
    "models": "⊧",
    "leadsto": "↝",
    "Box": "□",
    "llbracket": "⟦",
    "rrbracket": "⟧",
}
